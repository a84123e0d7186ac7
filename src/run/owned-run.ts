import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { writeStderr } from '../base/runtime/output.js';
import { OWN_FOLDER } from '../base/runtime/own-folder.js';
import { withRealFs } from '../base/runtime/real-fs.js';
import { printable } from '../base/text/printable.js';
import { reasonOf } from '../base/text/refusal.js';
import { type RunTerms, readInherited, tswarnVariables, VARIABLES_FILE } from '../settings/inherited.js';
import { originsOf } from '../settings/nesting.js';
import { isEnforcing, mustBeComplete, type Settings, writesBaseline } from '../settings/read-settings.js';
import { unpreparedFolder } from './causes.js';
import { writeNodeShim } from './children/node-shim.js';
import { concludeRun } from './conclusion.js';
import type { Escapes } from './escapes.js';
import type { GateOptions } from './gates/gate.js';
import type { Entry, Report } from './report/entry.js';
import type { Look } from './report/formats/text.js';
import { type Note, type NoteTaker, RunResults } from './run-results.js';
import { Spool } from './spool/spool.js';
import { turnsOffTaskCaches } from './task-caches.js';

const SWEEP_MILLISECONDS = 500;

export interface RunEnding {
  readonly hasSucceeded: boolean;
  readonly commandTo: GateOptions['commandTo'];
  /** Whether to end with the number of processes that were watched. */
  readonly countsProcesses?: boolean;
  /** What to print in place of the summary. `groups` are those that the gates have left, and the notices. */
  readonly present?: (groups: readonly Entry[], view: { report: Report; look: Look; processes: number }) => string;
  /** What to print below all else. */
  readonly lastWord?: (report: Report) => string;
  /** What the report gains from other runs of the command. */
  readonly additions?: Partial<Report>;
  /** Set when the caller has more to add to the report, and is going to write it. */
  readonly isReportToCome?: boolean;
  readonly isVerbose?: boolean;
  /** What the command printed past the run, if its stderr was read. */
  readonly escapes?: Escapes | undefined;
}

/** The first process's side of a run: it gathers what every process saw, and has the last word. */
export class OwnedRun implements NoteTaker {
  readonly isReachable = true;
  readonly #startedAt = Math.floor(Date.now() - process.uptime() * 1000);
  readonly #spool = Spool.create();
  readonly #sweeper = this.#spool && setInterval(() => this.#sweep(), SWEEP_MILLISECONDS).unref();
  readonly folder = this.#spool?.folder;
  /** The processes whose check-in has been seen in a file that has yet to be swept up. */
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
      isAudit: settings.isAudit,
      origins: originsOf(settings),
      rewrites: writesBaseline(settings) ? settings.baseline : undefined,
      outer,
    };
  }

  /** Leaves in the folder what a process needs to find its way back into the run, given the members' environment. */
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
    if (!this.#results.processes.hasCheckedIn(pid) && !this.#running.has(pid) && this.#spool?.hasCheckInOf(pid))
      this.#running.add(pid);
    return this.#results.processes.hasCheckedIn(pid) || this.#running.has(pid);
  }

  /** Takes in all that has been handed in or printed so far. */
  gather(escapes: Escapes | undefined): RunResults {
    withRealFs(() => this.#spool?.drain(this.#results));
    escapes?.addTo(this.#results);
    return this.#results;
  }

  /** Prints the summary, writes the report, applies the gates and starts afresh. Returns whether all is well. */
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

/** Under Yarn Plug'n'Play, tswarn lies in an archive that only Yarn's own preload can open. */
function preloadFiles(): string[] {
  const register = OWN_FOLDER && join(OWN_FOLDER, 'register.js');
  if (register === undefined) return [];
  const findPnpApi = Reflect.get(process.getBuiltinModule('node:module'), 'findPnpApi');
  const pnp: string | undefined = findPnpApi?.(register)?.resolveRequest('pnpapi', null);
  return pnp === undefined ? [register] : [pnp, register];
}
