import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { rootInRepository } from '../base/packages/repository.js';
import { writeStderr } from '../base/runtime/output.js';
import { OWN_FOLDER } from '../base/runtime/own-code.js';
import { withRealFs } from '../base/runtime/stubs.js';
import { printable } from '../base/text/printable.js';
import { isUsageError, reasonOf } from '../base/text/usage-error.js';
import { plural } from '../base/text/wording.js';
import { isAboutLeakedFile } from '../core/warning/kind.js';
import { type RunTerms, readInherited, tswarnVariables, VARIABLES_FILE } from '../settings/inherited.js';
import { originsOf } from '../settings/nesting.js';
import { sourceNames } from '../settings/optional-sources.js';
import { isEnforcing, mustBeComplete, type Settings, writesBaseline } from '../settings/read-settings.js';
import { applyGatesOfRun, entriesWithout } from './audit-views.js';
import { unpreparedFolder } from './causes.js';
import { writeNodeShim } from './children/node-shim.js';
import { ignoreRules } from './collector.js';
import type { Escapes } from './escapes.js';
import { type GateOptions, gateOptions } from './gates/gates.js';
import { hasStderrOfRun } from './own-stderr.js';
import type { Entry, GateMessage, Report } from './report/entry.js';
import { writeReport } from './report/files/report-file.js';
import { headline } from './report/formats/headline.js';
import { formatGateMessages, formatSummary, type Look, lookFor } from './report/formats/text.js';
import { groupKey } from './report/identity.js';
import { visibleGroups } from './report/tally.js';
import { type Note, type NoteTaker, RunResults } from './run-results.js';
import { Spool } from './spool/spool.js';
import { SpoolWriter } from './spool/spool-writer.js';
import { describeTaskCaches, turnsOffTaskCaches } from './task-caches.js';

const SWEEP_MILLISECONDS = 500;

export interface CommandOutcome {
  readonly hasSucceeded: boolean;
  /** Set if tswarn stopped the command because of `--until`. That signal does not count as an interruption. */
  readonly wasStopped?: boolean | undefined;
  /** The warnings that unwatched processes printed. Undefined if the command's stderr was not read. */
  readonly escapes?: Escapes | undefined;
}

export interface RunEnding extends CommandOutcome {
  readonly commandTo: GateOptions['commandTo'];
  /** Whether to end with the number of processes that were watched. */
  readonly countsProcesses?: boolean;
  /**
   * Returns the text to print in place of the summary. `groups` has the notices, and the groups that no baseline
   * accepts.
   */
  readonly present?: (groups: readonly Entry[], view: { report: Report; look: Look; processes: number }) => string;
  /** Returns the text to print last. */
  readonly footer?: (report: Report) => string;
  /** Extra fields for the report, from other runs of the command. */
  readonly additions?: Partial<Report>;
  /** Set when the caller has more to add to the report, and is going to write it. */
  readonly isReportToCome?: boolean;
  readonly isVerbose?: boolean;
}

/** The main process's side of a run. It gathers what every process saw, prints the summary and applies the gates. */
export class OwnedRun implements NoteTaker {
  readonly isReachable = true;
  readonly #startedAt = Math.floor(Date.now() - process.uptime() * 1000);
  readonly #spool = Spool.create();
  readonly #sweeper = this.#spool && setInterval(() => this.#sweep(), SWEEP_MILLISECONDS).unref();
  readonly folder = this.#spool?.folder;
  /** Processes that have registered, but whose files have not been read yet because they are still running. */
  readonly #running = new Set<number>();
  #results = new RunResults();

  constructor(public settings: Settings) {}

  take(note: Note): void {
    this.#results.take(note);
  }

  terms(isCollecting: boolean): Omit<RunTerms, 'folder'> {
    const { settings } = this;
    const { root, report, unusedFilters = 'ignore', run: outer } = settings;
    return {
      root,
      isCollecting,
      startedAt: this.#startedAt,
      wantsEverything: report !== undefined || unusedFilters !== 'ignore',
      mustBeComplete: mustBeComplete(settings),
      turnsOffTaskCaches: turnsOffTaskCaches(settings),
      preloads: outer?.preloads ?? preloadFiles(),
      extras: settings.extras,
      isAudit: settings.ownsAudit,
      origins: originsOf(settings),
      rewrites: writesBaseline(settings) ? settings.baseline : undefined,
      outer,
    };
  }

  /**
   * Writes the files that let a process rejoin the run if it loses its environment. `env` is the children's
   * environment.
   */
  prepareFor(env: NodeJS.ProcessEnv): void {
    const { run } = readInherited(env);
    if (run === undefined || run.folder !== this.folder) return;
    try {
      writeFileSync(join(run.folder, VARIABLES_FILE), JSON.stringify(tswarnVariables(env)));
      writeNodeShim(run);
    } catch (error) {
      this.take({ fact: 'incomplete', cause: unpreparedFolder(error) });
    }
  }

  isWatching(pid: number): boolean {
    if (!this.#results.processes.hasRegistered(pid) && !this.#running.has(pid) && this.#spool?.hasRegistrationOf(pid))
      this.#running.add(pid);
    return this.#results.processes.hasRegistered(pid) || this.#running.has(pid);
  }

  /** Collects everything that has been reported or printed so far. */
  gather(escapes: Escapes | undefined): RunResults {
    withRealFs(() => this.#spool?.drain(this.#results));
    escapes?.addTo(this.#results);
    return this.#results;
  }

  /**
   * Prints the summary, writes the report, applies the gates and resets the results. Returns false if the run should
   * fail.
   */
  conclude(ending: RunEnding): boolean {
    try {
      return withRealFs(() => concludeRun(this.gather(ending.escapes), this.settings, ending));
    } catch (error) {
      writeStderr(`${printable(`tswarn: cannot judge this run: ${reasonOf(error)}`)}\n`);
      return !isEnforcing(this.settings) && this.settings.report === undefined;
    } finally {
      this.#results = new RunResults(this.#results.processes);
    }
  }

  close(): void {
    clearInterval(this.#sweeper);
    withRealFs(() => this.#spool?.remove());
  }

  #sweep(): void {
    withRealFs(() => this.#spool?.sweep(this.#results));
  }
}

/**
 * Returns the files to `--require`. Under Yarn Plug'n'Play, tswarn is in a zip file that only Yarn's own preload can
 * open.
 */
function preloadFiles(): string[] {
  const register = OWN_FOLDER && join(OWN_FOLDER, 'register.js');
  if (register === undefined) return [];
  const findPnpApi = Reflect.get(process.getBuiltinModule('node:module'), 'findPnpApi');
  const pnp: string | undefined = findPnpApi?.(register)?.resolveRequest('pnpapi', null);
  return pnp === undefined ? [register] : [pnp, register];
}

const NO_TEST_OWNED =
  "A test runner's adapter is set up, but it saw no test run. If tests did run, their marks were not applied and the summary does not name them. Set the adapter up in each project.";

const OFFER_TO_TRACE =
  'to see which lines created the leaked resources, use --trace-resources or TSWARN_TRACE_RESOURCES=1.';

/**
 * Applies the gates, prints the result and writes the report and the baseline. Returns false if the run should fail.
 */
function concludeRun(results: RunResults, settings: Settings, ending: RunEnding): boolean {
  const { facts } = results;
  const hasAdapter = facts.has('has adapter');
  const isIdle = hasIdleRunner(results);
  const report = { ...reportOf(results, settings, ending), ...ending.additions };

  const usageErrors: string[] = [];
  const { report: path, root } = settings;
  const keepsEarlierReport = facts.has('read earlier report') && results.processes.watched === 0;
  if (path !== undefined && !ending.isReportToCome && !keepsEarlierReport)
    collectUsageError(usageErrors, () => writeReport(path, report, root));
  const gates = { ...gateOptions(settings, ending.commandTo), ...(isIdle && { unusedFilters: undefined }) };
  const judgement = collectUsageError(usageErrors, () => applyGatesOfRun(report, results.tally, settings, gates));
  const { groups = visibleGroups(report.entries), notices = [], gateMessages = [] } = judgement ?? {};

  const wantsSummary = settings.summary ?? (hasAdapter || facts.has('wants summary'));
  const hasSummary =
    wantsSummary && (ending.present !== undefined || ending.isVerbose || !leavesSummaryToOuterRun(settings));
  const look = lookFor(2, ending.isVerbose);
  const list = (all: Entry[]): string =>
    ending.present?.(all, { report, look, processes: results.processes.watched }) ??
    formatSummary([{ groups: all }], root, look);
  // Without a summary, warnings were printed as they happened, except for probe hits, which are listed now.
  const unprinted = wantsSummary || settings.summary === false ? [] : groups.filter(unprintedIn(report));
  const summary = hasSummary ? list([...groups, ...notices]) : formatSummary([{ groups: unprinted }], root, look);
  const { optedOut, launchers } = results.processes;
  const ownMessages = [
    ...(wantsSummary ? [] : notices.filter((notice) => !wasPrinted(notice, report)).map(headline)),
    ...(optedOut > 0 && (isEnforcing(settings) || (hasSummary && ending.countsProcesses))
      ? [describeOptedOut(optedOut)]
      : []),
    ...(hasSummary && groups.some(isUntracedLeak) ? [OFFER_TO_TRACE] : []),
    ...(turnsOffTaskCaches(settings) ? describeTaskCaches(launchers) : []),
    ...(isIdle ? [NO_TEST_OWNED] : []),
  ].map((text) => ({ isFailure: false, text }));
  const count = hasSummary && ending.countsProcesses && !ending.present ? [describeWatch(results, report)] : [];
  writeStderr(
    `${summary && `\n${summary}`}${formatGateMessages([...ownMessages, ...gateMessages], look)}${usageErrors.join('')}${formatGateMessages(count, look)}${ending.footer?.(report) ?? ''}`,
  );
  return usageErrors.length === 0 && !gateMessages.some((gateMessage) => gateMessage.isFailure);
}

function isUntracedLeak({ name, message = '', detail }: Entry): boolean {
  return (name === 'MaxListenersExceededWarning' || isAboutLeakedFile(message)) && detail === undefined;
}

function unprintedIn({ entries }: Report): (group: Entry) => boolean {
  const keys = new Set(entries.filter(({ outcome }) => outcome === 'collected').map(groupKey));
  return (group) => keys.has(groupKey(group));
}

function wasPrinted({ message }: Entry, { entries }: Report): boolean {
  return entries.some((entry) => entry.outcome === 'shown' && entry.message === message);
}

/** Whether to skip the summary, because an outer run with the same root and stderr lists the same warnings. */
function leavesSummaryToOuterRun({ run, root }: Settings): boolean {
  if (run?.root !== root || !hasStderrOfRun()) return false;
  const writer = new SpoolWriter(run.folder);
  writer.take({ fact: 'wants summary' });
  return writer.isReachable;
}

/** Whether a test runner started but ran no test, as when it only lists tests or shows its config. */
function hasIdleRunner({ facts }: RunResults): boolean {
  return facts.has('has adapter') && !facts.has('ran tests');
}

export function reportOf(results: RunResults, settings: Settings, ending: CommandOutcome): Report {
  const { tally, usedRules, marks, failures, causes, processes, facts } = results;
  const isWhole =
    ending.hasSucceeded &&
    (ending.wasStopped || !facts.has('cut short')) &&
    !(hasIdleRunner(results) && writesBaseline(settings));
  const own = ignoreRules(settings.rules).filter((rule) => rule.outerRoot === undefined || rule.isOwnToo);
  const ownRules = [...new Set(own.map(({ text }) => text))].sort();
  // If results were lost, registrations were lost too, so "unwatched" processes would only be a misleading second
  // cause.
  const absences = processes.takeCauses();
  if (causes.size === 0) for (const cause of absences) causes.add(cause);
  const incomplete = [...causes].sort();
  const extras = (!settings.ownsAudit && settings.extras?.audit?.asked) || settings.extras;
  return {
    root: rootInRepository(settings.root),
    coverage: {
      nodes: [...processes.nodes].sort(),
      sources: sourceNames(extras),
      target: extras?.target,
    },
    entries: entriesWithout('echo', tally.entries()),
    hasReadStderr: ending.escapes !== undefined,
    unusedFilters: ownRules.filter((text) => !usedRules.has(text)),
    usedFilters: [...usedRules].sort(),
    unusedMarks: [...marks.keys()].filter((mark) => !marks.get(mark)).sort(),
    usedMarks: [...marks.keys()].filter((mark) => marks.get(mark)).sort(),
    failures: [...failures].sort(),
    incomplete,
    failed: !isWhole || failures.size > 0 || incomplete.length > 0,
  };
}

function describeOptedOut(count: number): string {
  return `${plural(count, 'child process was', 'child processes were')} not watched, because ${count === 1 ? 'it' : 'they'} had TSWARN_DISABLE or did not inherit the environment. No gate covers ${count === 1 ? 'it' : 'them'}.`;
}

function describeWatch({ processes, facts }: RunResults, { entries, failures, incomplete }: Report): GateMessage {
  const isClean = entries.length + failures.length + incomplete.length === 0 && !facts.has('saw a warning');
  const watched = plural(processes.watched, 'process', 'processes');
  return { isFailure: false, text: `watched ${watched}${isClean ? ', and found no warnings' : ''}.` };
}

/** Runs the action and saves any usage error for later, so that an unwritable report does not prevent the summary. */
function collectUsageError<Result>(usageErrors: string[], action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (!isUsageError(error)) throw error;
    usageErrors.push(`${error.message}\n`);
    return undefined;
  }
}
