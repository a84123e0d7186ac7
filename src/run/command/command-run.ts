import { writeStderr } from '../../base/runtime/output.js';
import { errorCode } from '../../base/runtime/stubs.js';
import { printable } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import type { Launch } from '../../core/hooks/spawning.js';
import { INHERITED_VARIABLE, type Inherited, type RunTerms, readInherited } from '../../settings/inherited.js';
import { isEnforcing, type Settings } from '../../settings/read-settings.js';
import { CANNOT_REPORT, lostOutput } from '../causes.js';
import { watched } from '../children/watched-launch.js';
import { Escapes } from '../escapes.js';
import { checkBaseline } from '../gates/baseline.js';
import { captureOutput, type Reader } from '../output/capture.js';
import { stderrIdentity } from '../own-stderr.js';
import { type CommandOutcome, OwnedRun, type RunEnding, reportOf } from '../owned-run.js';
import { noticeEntry, type Report } from '../report/entry.js';
import { removeEarlierReport } from '../report/files/report-file.js';
import type { RunResults } from '../run-results.js';
import { CANNOT_REPORT_EXIT_CODE } from '../spool/completion-marker.js';
import { endLeftovers } from './leftovers.js';
import { ReadyText } from './ready-text.js';
import { type Exit, interruption, runChild } from './run-child.js';

/** A command line to watch, with the settings from tswarn's flags, which every process of the run inherits. */
export interface WatchedCommand extends Launch {
  readonly flags: Record<string, unknown>;
  /** Whether the user chose the config file, or `none`, rather than leaving tswarn to find it. */
  readonly hasChosenConfig: boolean;
  /** A file to use as stdin, for a command that runs several times. */
  readonly input?: string | undefined;
  /** The text at which to stop it, for a server. */
  readonly until?: string | undefined;
  /** Set if no process that it has started may outlive it. */
  readonly endsLeftovers?: boolean;
  /** In an upgrade: a second program to run after the command. */
  readonly afterwards?: Pick<Launch, 'file' | 'args'> | undefined;
}

/** For a caller that reads the command's output too. */
export interface Reading extends Partial<Reader> {
  /** A file that each Node process of the run loads after the preload. */
  readonly preload?: string;
  /** Whether to fill in `tools` of the results. */
  readonly asksForTools?: boolean;
  /** As for `runChild`. */
  readonly timeLimit?: number | undefined;
  /** Called when the command has ended, before the rest of its output is read. */
  onExit?(exit: Exit): void;
}

export type CommandEnding = Omit<RunEnding, keyof CommandOutcome>;

/** Creates a run for the action, and always removes its directory afterwards. */
export async function withCommandRun<Result>(
  settings: Settings,
  action: (run: CommandRun) => Promise<Result>,
): Promise<Result> {
  removeEarlierReport(settings.report);
  checkBaseline(settings);
  const run = new CommandRun(settings);
  try {
    return await action(run);
  } finally {
    run.close();
  }
}

/** One run of a command: start it, and then conclude or ask for its report. */
export class CommandRun {
  readonly folder: string;
  readonly #owned: OwnedRun;
  #outcome: CommandOutcome = { hasSucceeded: false };

  constructor(readonly settings: Settings) {
    this.#owned = new OwnedRun(settings);
    if (this.#owned.folder === undefined) {
      throw usageError(
        'cannot create a temporary folder',
        'A run needs one for its records.',
        'Set TMPDIR to a writable folder.',
      );
    }
    this.folder = this.#owned.folder;
  }

  async start(command: WatchedCommand, reading?: Reading): Promise<Exit> {
    const { settings, folder } = this;
    const owned = this.#owned;
    const terms = owned.terms(!printsAsItHappens(settings));
    const preloads = [...new Set([...(terms.preloads ?? []), ...(reading?.preload ? [reading.preload] : [])])];
    const escapes = new Escapes(settings, (pid) => owned.isWatching(pid));
    const ready = command.until === undefined ? undefined : new ReadyText(command.until);
    const onLine: Reader['onLine'] = (line, stream) => {
      ready?.read(line);
      if (stream !== 'stdout') escapes.lines.read(line, stream === 'stderr');
      reading?.onLine?.(line, stream);
    };
    // Read stderr for a report too, since that may be gated later.
    const isRead = (reading ?? ready) !== undefined || isEnforcing(settings) || settings.report !== undefined;
    const reader: Reader = {
      ...reading,
      ...(ready && { needsAll: true, onUnfinishedLine: (text) => ready.read(text) }),
      onLine,
      input: command.input,
    };
    const capture = isRead ? await captureOutput(folder, reader) : undefined;
    const wholeOutputs = reader.needsAll ? capture?.identities : undefined;
    const run = {
      ...terms,
      preloads,
      folder,
      commandParent: process.pid,
      asksForTools: reading?.asksForTools,
      wholeOutputs,
    };
    const env = environmentOf(command, run, settings, capture?.identities[0] ?? stderrIdentity());
    owned.prepareFor(env);

    const exit = await runChild(watched({ ...command, env }, run), capture, reading?.timeLimit, ready?.signal);
    if (ready !== undefined || command.endsLeftovers) endLeftovers(folder);
    reading?.onExit?.(exit);
    await capture?.finish().catch((error: unknown) => {
      owned.take({ fact: 'incomplete', cause: lostOutput(error) });
      // Print this to stdout too, because on a full disk the summary on stderr is probably lost.
      if (errorCode(error) !== 'EPIPE') process.stdout.write(`tswarn: ${printable(lostOutput(error))}\n`);
    });
    if (exit.code === CANNOT_REPORT_EXIT_CODE) owned.take({ fact: 'incomplete', cause: CANNOT_REPORT });
    let code = exit.wasStopped || (exit.code === CANNOT_REPORT_EXIT_CODE && run.mustBeComplete) ? 0 : exit.code;
    if (ready?.hasAppeared === false && exit.hasStarted && interruption() === undefined) {
      if (!reading?.isHidden) writeStderr(`tswarn: ${ready.describeAbsence()}\n`);
      code ||= 1;
    }
    if (settings.summary !== false) owned.take({ fact: 'wants summary' });
    for (const message of settings.notices) owned.take({ entry: noticeEntry(message) });
    const hasSucceeded = code === 0 && interruption() === undefined;
    this.#outcome = { hasSucceeded, wasStopped: exit.wasStopped, escapes: capture && escapes };
    return { ...exit, code };
  }

  /** Returns everything that the run's processes have reported. */
  results(): RunResults {
    return this.#owned.gather(this.#outcome.escapes);
  }

  /** Returns the report, without applying gates, printing or writing anything. */
  report(): Report {
    return reportOf(this.results(), this.settings, this.#outcome);
  }

  /** Prints the summary, writes the report and applies the gates. Returns false if the run should fail. */
  conclude(ending: CommandEnding): boolean {
    return this.#owned.conclude({ ...ending, ...this.#outcome });
  }

  close(): void {
    this.#owned.close();
  }
}

function environmentOf(
  { env, flags, hasChosenConfig }: WatchedCommand,
  run: RunTerms,
  settings: Settings,
  stderr: string,
): NodeJS.ProcessEnv {
  // Pass a chosen config file on as an absolute path, since a child may have another working directory.
  const config = hasChosenConfig ? (settings.file ?? 'none') : undefined;
  const inherited: Inherited = {
    root: settings.root,
    file: settings.file,
    config,
    // `--format` is not inherited from an outer command.
    flags: { ...(settings.run && readInherited().flags), format: undefined, ...flags },
    run,
    stderr,
    isBelowTestFile: process.env.NODE_TEST_CONTEXT !== undefined || undefined,
  };
  return { ...env, ...(config && { TSWARN_CONFIG: config }), [INHERITED_VARIABLE]: JSON.stringify(inherited) };
}

/**
 * Whether to print warnings as they happen. A `format` in the config is meant for the preload, unless the summary is
 * off.
 */
function printsAsItHappens({ sources, summary }: Settings): boolean {
  return sources.format === '--format' || (sources.format !== undefined && summary === false);
}
