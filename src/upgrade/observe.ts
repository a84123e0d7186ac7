// Runs the user's command once for `tswarn upgrade`, on the current Node or the target, and collects its exit code, its
// warnings and the errors that it printed.

import { lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { exists } from '../base/runtime/root.js';
import { pathNameIn } from '../base/runtime/variable-names.js';
import { type CommandRun, type WatchedCommand, withCommandRun } from '../run/command/command-run.js';
import { endLeftovers } from '../run/command/leftovers.js';
import { type Exit, interruption } from '../run/command/run-child.js';
import type { Report } from '../run/report/entry.js';
import { mergeEntries } from '../run/report/tally.js';
import { withoutCacheWrites } from '../run/task-caches.js';
import { dropGates } from '../settings/nesting.js';
import type { Settings } from '../settings/read-settings.js';
import { type EngineCheck, engineCheckIn, silentEngineCheck } from './engine-checks.js';
import { ErrorReader } from './error-reader.js';
import type { InstalledNode } from './find-node.js';
import type { PrintedError } from './printed-error.js';
import { type ProcessRecord, readProcessLog } from './process-log.js';
import { announce } from './progress.js';
import { Transcript } from './transcript.js';

/** Everything that was observed in one run of the command. */
export interface Observation {
  readonly root: string;
  readonly code: number;
  readonly hasStarted: boolean;
  readonly hasTimedOut: boolean;
  readonly milliseconds: number;
  readonly report: Report;
  readonly processes: readonly ProcessRecord[];
  /** The versions of Node that its programs ran on, without package managers and task runners. */
  readonly versions: readonly string[];
  readonly errors: readonly PrintedError[];
  readonly transcript: Transcript;
  /** The Node version check with which the package manager refused to run the command, if it did. */
  readonly failedEngineCheck?: EngineCheck | undefined;
}

export interface ObserveOptions {
  /** Whether the command's output is shown to the user. */
  readonly isShown: boolean;
  /** The Node to run on. Defaults to the current one. */
  readonly target?: InstalledNode | undefined;
  /** For a trial: the milliseconds after which the command is killed, with all its children. */
  readonly timeLimit?: number;
  /** Gets each line of the command's output. */
  onOutput?(line: string): void;
}

/** The checks that have kept the command from starting on the target. They stay off for every later run there. */
const checksTurnedOff = new Set<EngineCheck>();

/** Runs the command within `run`, which the caller concludes later. */
export async function observeIn(
  run: CommandRun,
  command: WatchedCommand,
  { isShown, target, timeLimit, onOutput }: ObserveOptions,
): Promise<Observation> {
  const reader = new ErrorReader();
  const transcript = new Transcript();
  let failedEngineCheck: EngineCheck | undefined;
  const onLine = (line: string, stream: string): void => {
    reader.read(stream, line);
    transcript.read(line);
    failedEngineCheck ??= engineCheckIn(line);
    onOutput?.(line);
  };
  const given = target === undefined ? command.env : environmentFor(target, command.env, run.folder);
  const env = target === undefined && timeLimit === undefined ? given : withoutCacheWrites(given, run.folder);
  const onExit = ({ code }: Exit): void => {
    if (code !== 0 || timeLimit !== undefined) endLeftovers(run.folder);
  };
  const start = Date.now();
  const reading = {
    preload: join(__dirname, 'crash-reporter.js'),
    onLine,
    needsAll: true,
    isHidden: !isShown,
    timeLimit,
    onExit,
  };
  const { code, hasStarted, hasTimedOut = false } = await run.start({ ...command, env }, reading);

  const processes = readProcessLog(run.folder);
  // A parent may have hidden a child's crash from the output.
  for (const { crash } of processes) if (crash !== undefined) reader.readCrash(crash);
  const errors = reader.end();
  return {
    root: run.settings.root,
    code,
    hasStarted,
    hasTimedOut,
    milliseconds: Date.now() - start,
    report: run.report(),
    processes,
    versions: [...new Set(processes.filter(({ isLauncher }) => !isLauncher).map(({ version }) => version))],
    errors,
    transcript,
    failedEngineCheck:
      code === 0 ? undefined : (failedEngineCheck ?? (errors.length > 0 ? undefined : silentEngineCheck(processes))),
  };
}

/** Runs the command only to see what it does: no gate applies, and nothing is written. */
export async function observe(
  settings: Settings,
  command: WatchedCommand,
  options: ObserveOptions,
): Promise<Observation> {
  const ungated = { ...settings, sources: { ...settings.sources } };
  dropGates(ungated);
  // Turn the probes off on the target, so that only its own warnings are reported.
  if (options.target !== undefined && settings.extras !== undefined)
    ungated.extras = { ...settings.extras, everyCall: false, target: undefined };
  const observation = await withCommandRun(ungated, (run) => observeIn(run, command, options));
  const check = options.target && observation.failedEngineCheck;
  if (interruption()) return observation;
  if (check === undefined || checksTurnedOff.has(check)) {
    // If the command started no program, skip the second one, which would make it look as if it had.
    if (command.afterwards === undefined || observation.versions.length === 0) return observation;
    return joinObservations(observation, await observe(settings, followUpOf(command), options));
  }
  checksTurnedOff.add(check);
  const variables = Object.entries(check.turnOff).map((pair) => pair.join('='));
  announce(
    `${check.program} did not start the command, so ${check.setting} is turned off on the target: ${variables.join(' ')}`,
  );
  return observe(settings, command, options);
}

export function followUpOf(command: WatchedCommand): WatchedCommand {
  return { ...command, ...command.afterwards, afterwards: undefined, until: undefined, endsLeftovers: true };
}

/** Combines the observations of two consecutive programs, as one command that fails if either does. */
export function joinObservations(first: Observation, second: Observation): Observation {
  return {
    ...first,
    code: first.code || second.code,
    hasTimedOut: first.hasTimedOut || second.hasTimedOut,
    milliseconds: first.milliseconds + second.milliseconds,
    report: {
      ...first.report,
      entries: mergeEntries([...first.report.entries, ...second.report.entries]),
      incomplete: [...first.report.incomplete, ...second.report.incomplete],
      failed: first.report.failed || second.report.failed,
    },
    processes: [...first.processes, ...second.processes],
    versions: [...new Set([...first.versions, ...second.versions])],
    errors: [...first.errors, ...second.errors],
    transcript: (first.code === 0 && second.code !== 0 ? second : first).transcript,
  };
}

/** Returns an environment in which `node` is the target. `folder` is a temporary directory for a symlink. */
function environmentFor(target: InstalledNode, env: NodeJS.ProcessEnv, folder: string): NodeJS.ProcessEnv {
  const pathName = pathNameIn(env);
  const path = env[pathName] ?? '';
  // npm tells its scripts which Node it runs on.
  const fromNpm = ['NODE', 'npm_node_execpath'].filter((name) => env[name]).map((name) => [name, target.path]);
  return {
    ...env,
    ...Object.fromEntries([...fromNpm, ...[...checksTurnedOff].flatMap(({ turnOff }) => Object.entries(turnOff))]),
    [pathName]: `${binFolderFor(target, path, folder)}${delimiter}${path}`,
  };
}

/**
 * Returns a directory for `PATH` with a link to the target. Its own directory would also bring its npm, and in conda
 * much more. Windows uses that anyway, since symlinks need privileges there.
 */
function binFolderFor(target: InstalledNode, path: string, folder: string): string {
  if (process.platform === 'win32') return dirname(target.path);
  const bin = join(folder, 'bin');
  mkdirSync(bin);
  symlinkSync(target.path, join(bin, 'node'));
  // Some scripts look for these next to node. Link them only if they are links already, since a script may use its own
  // path.
  for (const name of ['npm', 'npx']) {
    const found = path
      .split(delimiter)
      .map((each) => join(each, name))
      .find(exists);
    if (found?.startsWith('/') && lstatSync(found).isSymbolicLink()) symlinkSync(found, join(bin, name));
  }
  return bin;
}
