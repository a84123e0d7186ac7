import { errorCode } from '../../base/runtime/real-fs.js';
import { printable } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
import type { Launch } from '../../core/hooks/spawning.js';
import { INHERITED_VARIABLE, type Inherited, type RunTerms, readInherited } from '../../settings/inherited.js';
import { isEnforcing, type Settings } from '../../settings/read-settings.js';
import { lostOutput, UNHEARD } from '../causes.js';
import { watched } from '../children/watched-launch.js';
import { reportOf } from '../conclusion.js';
import { Escapes } from '../escapes.js';
import { checkBaseline } from '../gates/baseline.js';
import { captureOutput, type Reader } from '../output/capture.js';
import { stderrIdentity } from '../own-stderr.js';
import { OwnedRun, type RunEnding } from '../owned-run.js';
import { noticeEntry, type Report } from '../report/entry.js';
import { clearEarlier } from '../report/files/write-file.js';
import { UNHEARD_EXIT_CODE } from '../spool/seal.js';
import { type Exit, interruption, runChild } from './run-child.js';

/** A command line to watch, with what tswarn's own flags ask of every process beneath it. */
export interface WatchedCommand extends Launch {
  readonly flags: Record<string, unknown>;
  /** Whether the config file, or the lack of one, was chosen rather than found. */
  readonly hasChosenConfig: boolean;
  /** The file that is its stdin, for one that runs several times. */
  readonly input?: string | undefined;
}

/** For a caller that reads the command's output too. */
export interface Reading extends Reader {
  /** A file that each Node beneath the command loads after the preload. */
  readonly preload: string;
  /** As for `runChild`. */
  readonly timeLimit?: number | undefined;
  /** Called when the command has ended, before the rest of its output is read. */
  onExit?(exit: Exit): void;
}

export type CommandEnding = Omit<RunEnding, 'hasSucceeded' | 'escapes'>;

/** Makes a run for the action, and removes its folder afterwards, whatever happens. */
export async function withCommandRun<Result>(
  settings: Settings,
  action: (run: CommandRun) => Promise<Result>,
): Promise<Result> {
  clearEarlier(settings.report);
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
  #outcome: Pick<RunEnding, 'hasSucceeded' | 'escapes'> = { hasSucceeded: false };

  constructor(readonly settings: Settings) {
    this.#owned = new OwnedRun(settings);
    if (this.#owned.folder === undefined) {
      throw refusal(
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
    const preloads = [...new Set([...(terms.preloads ?? []), ...(reading ? [reading.preload] : [])])];
    const escapes = new Escapes(settings, (pid) => owned.isWatching(pid));
    const onLine: Reader['onLine'] = (line, stream) => {
      if (stream !== 'stdout') escapes.lines.read(line, stream === 'stderr');
      reading?.onLine(line, stream);
    };
    // A report may be gated later.
    const isRead = reading !== undefined || isEnforcing(settings) || settings.report !== undefined;
    const capture = isRead ? await captureOutput(folder, { ...reading, onLine, input: command.input }) : undefined;
    const wholeOutputs = reading?.needsAll ? capture?.identities : undefined;
    const run = { ...terms, preloads, folder, commandParent: process.pid, wholeOutputs };
    const env = environmentOf(command, run, settings, capture?.identities[0] ?? stderrIdentity());
    owned.prepareFor(env);

    const exit = await runChild(watched({ ...command, env }, run), capture, reading?.timeLimit);
    reading?.onExit?.(exit);
    await capture?.finish().catch((error: unknown) => {
      owned.take({ fact: 'incomplete', cause: lostOutput(error) });
      // On a full disk, the summary is likely to be lost too.
      if (errorCode(error) !== 'EPIPE') process.stdout.write(`tswarn: ${printable(lostOutput(error))}\n`);
    });
    if (exit.code === UNHEARD_EXIT_CODE) owned.take({ fact: 'incomplete', cause: UNHEARD });
    const code = exit.code === UNHEARD_EXIT_CODE && run.mustBeComplete ? 0 : exit.code;
    if (settings.summary !== false) owned.take({ fact: 'wants summary' });
    for (const message of settings.notices) owned.take({ entry: noticeEntry(message) });
    this.#outcome = { hasSucceeded: code === 0 && interruption() === undefined, escapes: capture && escapes };
    return { ...exit, code };
  }

  /** What the run saw, with nothing judged, printed or written. */
  report(): Report {
    return reportOf(this.#owned.gather(this.#outcome.escapes), this.settings, this.#outcome);
  }

  /** Prints the summary, writes the report and applies the gates. Returns whether all is well. */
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
  // A choice of file is passed on as an absolute path, since a child may work in another folder.
  const config = hasChosenConfig ? (settings.file ?? 'none') : undefined;
  const inherited: Inherited = {
    root: settings.root,
    file: settings.file,
    config,
    // How the warnings are printed is each command's own choice.
    flags: { ...(settings.run && readInherited().flags), format: undefined, ...flags },
    run,
    stderr,
    isBelowTestFile: process.env.NODE_TEST_CONTEXT !== undefined || undefined,
  };
  return { ...env, ...(config && { TSWARN_CONFIG: config }), [INHERITED_VARIABLE]: JSON.stringify(inherited) };
}

/** A format in the config file is meant for the bare preload, unless there is no summary to take its place. */
function printsAsItHappens({ sources, summary }: Settings): boolean {
  return sources.format === '--format' || (sources.format !== undefined && summary === false);
}
