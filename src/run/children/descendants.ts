// Passes the watch on to the processes and workers that a member of a run starts.

import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Worker, WorkerOptions } from 'node:worker_threads';
import type { Undo } from '../../hooks/patch.js';
import type { Launch, LaunchPlan } from '../../hooks/spawning.js';
import { hookSpawning } from '../../hooks/spawning.js';
import type { WorkerPlan } from '../../hooks/worker-options.js';
import { hookWorkerOptions } from '../../hooks/worker-options.js';
import { flagValues, splitNodeOptions } from '../../runtime/node-flags.js';
import { original } from '../../runtime/shared-state.js';
import { watchWorkerStderr } from '../../runtime/worker-stderr.js';
import type { RunTerms } from '../../settings/inherited.js';
import { INHERITED_VARIABLE, markedFolder, readInherited, runChain, runMarker } from '../../settings/inherited.js';
import { preloadSpecifiers, variable } from '../../settings/layers.js';
import { SETTINGS } from '../../settings/table.js';
import { isSwitchedOn } from '../../settings/value-types.js';
import { NO_FOLDER, UNHEARD, unpreparedLaunch } from '../causes.js';
import type { Note } from '../ledger.js';
import { READS_STDERR } from '../own-stderr.js';
import { UNHEARD_EXIT_CODE } from '../spool/seal.js';
import { releaseNotesOf } from '../spool/spool.js';
import { isNode, leadingFlags } from './node-command.js';
import { withoutShims } from './node-shim.js';
import { watched } from './watched-launch.js';

export interface Parent {
  /** The innermost run that its children can join. */
  readonly terms: RunTerms | undefined;
  /** Whether it owns a run that has no folder, which no child can join. */
  readonly isAlone: boolean;
  tell(note: Note): void;
}

/** With one of these, Node may end well without running a program, or its preloads. */
const RUNS_NO_PROGRAM =
  /^-[vhc]$|^--(version|help|check|run|watch|test|v8-options|prof-process|completion|build-|snapshot|.*-sea)/;
const MAX_COMMAND_LENGTH = 100;

let parent: Parent | undefined;
let isOwnStderrRead: boolean | undefined;
let undos: Undo[] = [];

/** Without a parent, takes the hooks away again. */
export function watchDescendants(next: Parent | undefined): void {
  const wasWatching = parent !== undefined;
  parent = next;
  // The shim is for the shells beneath this process. The program is to find the real Node.
  if (next !== undefined && process.env.PATH !== undefined) process.env.PATH = withoutShims(process.env.PATH);
  if (wasWatching === (next !== undefined)) return;
  for (const undo of undos) undo();
  undos = [];
  if (next === undefined) return;
  hideOwnFlags();
  subscribe('worker_threads', onWorker);
  const onFault = (error: unknown): void => parent?.tell({ fact: 'incomplete', cause: unpreparedLaunch(error) });
  undos = [
    hookSpawning({ plan: (launch) => planLaunch(launch) ?? launch, onFault }),
    hookWorkerOptions({ plan: planWorker, onFault }),
    () => unsubscribe('worker_threads', onWorker),
  ];
}

/** Flags that a parent has put before this thread's own end with the run's marker. The program is not to find them. */
function hideOwnFlags(): void {
  process.execArgv.splice(0, process.execArgv.findLastIndex((word) => markedFolder([word])) + 1);
}

function planLaunch(launch: Launch): LaunchPlan | undefined {
  if (parent === undefined) return undefined;
  const { terms, isAlone, tell } = parent;
  const onStart = (child: number): void => tell({ fact: 'left alone', child });
  if (isSwitchedOn(variable(SETTINGS.disable.variable, launch.env))) return { ...launch, onStart };
  if (isAlone) tell({ fact: 'incomplete', cause: NO_FOLDER });
  const run = runOfChild(launch.env, terms);
  if (run === undefined) return { ...leftAlone(launch), onStart };

  const plan = watched(
    { ...launch, env: { [INHERITED_VARIABLE]: process.env[INHERITED_VARIABLE], ...launch.env } },
    run,
  );
  const isSandboxedNode = plan.mayBeSandboxed && isNode(launch.file);
  const mustCheckIn =
    run.folder === terms?.folder &&
    run.preloads?.length &&
    (launch.file === process.execPath || isSandboxedNode) &&
    launch.args[0] !== 'inspect' &&
    !leadingFlags(launch).some((word) => RUNS_NO_PROGRAM.test(word));
  const onExit = (code: number, pid: number): void => {
    const command = ['node', ...launch.args].join(' ').slice(0, MAX_COMMAND_LENGTH);
    if (code === UNHEARD_EXIT_CODE) tell({ fact: 'incomplete', cause: UNHEARD });
    // Any other Node that fails may never have got as far as its preloads, as after a bad flag.
    else if (mustCheckIn && (code === 0 || isSandboxedNode)) tell({ fact: 'ended', pid, command, isSandboxedNode });
  };
  return { ...plan, onExit };
}

/** Only a child whose environment holds neither the run nor the preload is meant to be left alone. */
function runOfChild(env: NodeJS.ProcessEnv, own: RunTerms | undefined): RunTerms | undefined {
  if (env[INHERITED_VARIABLE] !== undefined) return readInherited(env).run;
  const words = splitNodeOptions(env.NODE_OPTIONS ?? '');
  return markedFolder(words) !== undefined || preloadSpecifiers(words).length > 0 ? own : undefined;
}

/** A fork gets the preload through `execArgv` all the same, and would take the config file's gates for its own. */
function leftAlone(launch: Launch): Launch {
  const { execArgv } = original;
  const isFork = isNode(launch.file) && execArgv.every((word, index) => launch.args[index] === word);
  return isFork && preloadSpecifiers(execArgv).length > 0 ? { ...launch, args: [runMarker(), ...launch.args] } : launch;
}

function planWorker(options: WorkerOptions): WorkerPlan {
  const { getEnvironmentData, setEnvironmentData } = process.getBuiltinModule('node:worker_threads');
  isOwnStderrRead ??= getEnvironmentData(READS_STDERR) === true;
  setEnvironmentData(READS_STDERR, isOwnStderrRead || options.stderr === true);
  const watchStderr = watchWorkerStderr();
  return { flags: missingFlags(options), onStart: (worker) => options.stderr || watchStderr(worker) };
}

/** A worker has the flags of this thread, unless it is given flags or an environment of its own. */
function missingFlags({ env, execArgv }: WorkerOptions): string[] {
  const given = typeof env === 'object' && env !== null ? env : undefined;
  const { preloads = [], folder } = readInherited(given).run ?? {};
  const options = given !== undefined || execArgv !== undefined ? (given ?? process.env) : original.variables;
  const words = [...splitNodeOptions(String(options.NODE_OPTIONS ?? '')), ...(execArgv || original.execArgv)].map(
    String,
  );
  // Unlike `--require`, `--import` does not reach a worker that is made from a string.
  const required = flagValues(words, ['--require', '-r']);
  const hasPreload =
    required.includes(preloads.at(-1) ?? '') || preloadSpecifiers(words, ['--require', '-r']).length > 0;
  if (hasPreload || preloads.length === 0) return [];
  return [...preloads.flatMap((file) => ['--require', file]), runMarker(folder)];
}

function onWorker(message: unknown): void {
  const { worker } = message as { worker: Worker };
  const { threadId } = worker;
  const runs = runChain(parent?.terms);
  if (parent?.isAlone) parent.tell({ fact: 'incomplete', cause: NO_FOLDER });
  worker.once('exit', (code) => {
    if (code === UNHEARD_EXIT_CODE) parent?.tell({ fact: 'incomplete', cause: UNHEARD });
    for (const { folder } of runs) releaseNotesOf(threadId, folder);
  });
}
