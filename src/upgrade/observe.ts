import { join } from 'node:path';
import { type CommandRun, type WatchedCommand, withCommandRun } from '../run/command/command-run.js';
import type { Exit } from '../run/command/run-child.js';
import type { Report } from '../run/report/entry.js';
import { withoutCacheWrites } from '../run/task-caches.js';
import { dropGates } from '../settings/nesting.js';
import type { Settings } from '../settings/read-settings.js';
import { ErrorReader } from './error-reader.js';
import type { InstalledNode } from './find-node.js';
import { endLeftovers } from './leftovers.js';
import type { PrintedError } from './printed-error.js';
import { environmentFor } from './target-environment.js';
import { Transcript } from './transcript.js';
import { readWitnessLog, type Witnessed } from './witness-log.js';

/** All that one run of the command has shown. */
export interface Observation {
  readonly root: string;
  readonly code: number;
  readonly hasStarted: boolean;
  readonly hasTimedOut: boolean;
  readonly milliseconds: number;
  readonly report: Report;
  readonly processes: readonly Witnessed[];
  /** The versions of Node that its programs ran on, without package managers and task runners. */
  readonly versions: readonly string[];
  readonly errors: readonly PrintedError[];
  readonly transcript: Transcript;
}

export interface Viewing {
  /** Whether the command's output goes on to the user. */
  readonly isShown: boolean;
  /** The Node to run on, in place of today's. */
  readonly target?: InstalledNode | undefined;
  /** Set for a trial, which is ended after so many milliseconds, and leaves no process behind. */
  readonly timeLimit?: number;
}

/** Runs the command in a run that stays open, for the caller to conclude. */
export async function observeIn(
  run: CommandRun,
  command: WatchedCommand,
  { isShown, target, timeLimit }: Viewing,
): Promise<Observation> {
  const reader = new ErrorReader();
  const transcript = new Transcript();
  const onLine = (line: string, stream: string): void => {
    reader.read(stream, line);
    transcript.read(line);
  };
  const given = target === undefined ? command.env : environmentFor(target, command.env, run.folder);
  const env = target === undefined && timeLimit === undefined ? given : withoutCacheWrites(given, run.folder);
  const onExit = ({ code }: Exit): void => {
    if (code !== 0 || timeLimit !== undefined) endLeftovers(run.folder);
  };
  const start = Date.now();
  const reading = {
    preload: join(__dirname, 'witness.js'),
    onLine,
    needsAll: true,
    isHidden: !isShown,
    timeLimit,
    onExit,
  };
  const { code, hasStarted, hasTimedOut = false } = await run.start({ ...command, env }, reading);

  const processes = readWitnessLog(run.folder);
  // Their parents may have kept these from the output.
  for (const { crash } of processes) if (crash !== undefined) reader.readCrash(crash);
  return {
    root: run.settings.root,
    code,
    hasStarted,
    hasTimedOut,
    milliseconds: Date.now() - start,
    report: run.report(),
    processes,
    versions: [...new Set(processes.filter(({ isLauncher }) => !isLauncher).map(({ version }) => version))],
    errors: reader.end(),
    transcript,
  };
}

/** Runs the command only to see what it does: no gate applies, and nothing is written. */
export function observe(settings: Settings, command: WatchedCommand, viewing: Viewing): Promise<Observation> {
  const ungated = { ...settings, sources: { ...settings.sources } };
  dropGates(ungated);
  // Without probes, the target alone decides, and only what it says itself is a warning.
  if (viewing.target !== undefined && settings.extras !== undefined)
    ungated.extras = { ...settings.extras, everyCall: false, target: undefined };
  return withCommandRun(ungated, (run) => observeIn(run, command, viewing));
}
