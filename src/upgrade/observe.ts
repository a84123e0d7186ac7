import { join } from 'node:path';
import { detachString } from '../base/text/clip.js';
import { type CommandRun, type WatchedCommand, withCommandRun } from '../run/command/command-run.js';
import type { Report } from '../run/report/entry.js';
import { dropGates } from '../settings/nesting.js';
import type { Settings } from '../settings/read-settings.js';
import { ErrorReader } from './error-reader.js';
import type { InstalledNode } from './find-node.js';
import type { PrintedError } from './printed-error.js';
import { environmentFor } from './target-environment.js';
import { readWitnessLog, type Witnessed } from './witness-log.js';

const LINES_OF_TAIL = 15;
const MAX_TAIL_LINE_LENGTH = 300;

/** All that one run of the command has shown. */
export interface Observation {
  readonly root: string;
  readonly code: number;
  readonly hasStarted: boolean;
  readonly report: Report;
  readonly processes: readonly Witnessed[];
  /** The versions of Node that its programs ran on, without package managers and task runners. */
  readonly versions: readonly string[];
  readonly errors: readonly PrintedError[];
  /** The last lines of its output. */
  readonly tail: readonly string[];
}

export interface Viewing {
  /** Whether the command's output goes on to the user. */
  readonly isShown: boolean;
  /** The Node to run on, in place of today's. */
  readonly target?: InstalledNode | undefined;
}

/** Runs the command in a run that stays open, for the caller to conclude. */
export async function observeIn(
  run: CommandRun,
  command: WatchedCommand,
  { isShown, target }: Viewing,
): Promise<Observation> {
  const reader = new ErrorReader();
  const tail: string[] = [];
  const onLine = (line: string, stream: string): void => {
    reader.read(stream, line);
    if (line.trim() !== '' && tail.push(line) > LINES_OF_TAIL) tail.shift();
  };
  const env = target === undefined ? command.env : environmentFor(target, command.env, run.folder);
  const reading = { preload: join(__dirname, 'witness.js'), onLine, needsAll: true, isHidden: !isShown };
  const { code, hasStarted } = await run.start({ ...command, env }, reading);

  const processes = readWitnessLog(run.folder);
  // Their parents may have kept these from the output.
  for (const { crash } of processes) if (crash !== undefined) reader.readCrash(crash);
  return {
    root: run.settings.root,
    code,
    hasStarted,
    report: run.report(),
    processes,
    versions: [...new Set(processes.filter(({ isLauncher }) => !isLauncher).map(({ version }) => version))],
    errors: reader.end(),
    tail: tail.map((line) => detachString(line.slice(0, MAX_TAIL_LINE_LENGTH))),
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
