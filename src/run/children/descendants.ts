import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Worker, WorkerOptions } from 'node:worker_threads';
import { packageOf, toPath } from '../../base/packages/paths.js';
import { isPartOfTool } from '../../base/packages/tool.js';
import { debug } from '../../base/runtime/debug.js';
import { flagValues, splitNodeOptions } from '../../base/runtime/node-flags.js';
import { original } from '../../base/runtime/shared-state.js';
import { watchWorkerStderr } from '../../base/runtime/worker-stderr.js';
import { recentWarnings } from '../../core/deliver/history.js';
import { guarded, type Undo, undoAll } from '../../core/hooks/patch.js';
import { hookSpawning, type Launch, type LaunchPlan } from '../../core/hooks/spawning.js';
import { hookWorkerOptions, type WorkerPlan } from '../../core/hooks/worker-options.js';
import { SETTINGS } from '../../settings/definitions.js';
import {
  INHERITED_VARIABLE,
  markedFolder,
  type RunTerms,
  readInherited,
  runChain,
  runMarker,
} from '../../settings/inherited.js';
import { preloadSpecifiers, variable } from '../../settings/layers.js';
import { isSwitchedOn } from '../../settings/value-types.js';
import { CANNOT_REPORT, NO_FOLDER, unpreparedLaunch } from '../causes.js';
import { withOtherStderr } from '../own-stderr.js';
import type { Note } from '../run-results.js';
import { CANNOT_REPORT_EXIT_CODE } from '../spool/completion-marker.js';
import { releaseNotesOf } from '../spool/spool.js';
import { isNode, leadingFlags } from './command-line.js';
import { withoutShims } from './node-shim.js';
import { watched } from './watched-launch.js';

/** Makes each process and worker that this thread starts join the run. If that fails, the child starts unchanged. */
export function watchDescendants(parent: Parent): Undo {
  hideOwnTraces();
  const onFault = (error: unknown): void => parent.record({ fact: 'incomplete', cause: unpreparedLaunch(error) });
  const onWorker = (message: unknown): void =>
    guarded({ onFault }, () => followWorker((message as { worker: Worker }).worker, parent));
  const plan = (launch: Launch): LaunchPlan => {
    recentWarnings.noteChild('child process');
    return planLaunch(launch, parent);
  };
  subscribe('worker_threads', onWorker);
  return undoAll([
    () => unsubscribe('worker_threads', onWorker),
    hookSpawning({ plan, onFault }),
    hookWorkerOptions({ plan: planWorker, onFault }),
  ]);
}

/**
 * Hides tswarn from the program, by removing the shim from `PATH` and the flags that a parent added from `execArgv`.
 */
function hideOwnTraces(): void {
  if (process.env.PATH !== undefined) process.env.PATH = withoutShims(process.env.PATH);
  process.execArgv.splice(0, process.execArgv.findLastIndex((word) => markedFolder([word])) + 1);
}

/** What the spawn hooks need to know about the current process or thread. */
export interface Parent {
  /** The innermost run that its children can join. */
  readonly terms: RunTerms | undefined;
  /** Whether it started a run that has no temporary directory, so that no child can report to it. */
  readonly lacksRunFolder: boolean;
  record(note: Note): void;
}

/** Flags with which Node can exit successfully without running a program or its preloads. */
const RUNS_NO_PROGRAM =
  /^-[vhc]$|^--(version|help|check|run|watch|test|v8-options|prof-process|completion|build-|snapshot|.*-sea)/;
const MAX_COMMAND_LENGTH = 100;

/** Decides whether a child is watched or has opted out, and reports its start and exit to the run. */
function planLaunch(launch: Launch, { terms, lacksRunFolder, record }: Parent): LaunchPlan {
  const onStart = (child: number): void => {
    debug(`not watching ${launch.file}, process ${child}`);
    record({ fact: 'left alone', child });
  };
  if (isSwitchedOn(variable(SETTINGS.disable.variable, launch.env))) return { ...launch, onStart };
  if (lacksRunFolder) record({ fact: 'incomplete', cause: NO_FOLDER });
  const run = runOfChild(launch.env, terms);
  if (run === undefined) return { ...optedOut(launch), onStart };

  const env = { [INHERITED_VARIABLE]: process.env[INHERITED_VARIABLE], ...launch.env };
  const plan = watched({ ...launch, env: launch.hasOwnStderr ? withOtherStderr(env) : env }, run);
  const isSandboxedNode = plan.mayBeSandboxed && isNode(launch.file);
  const mustRegister =
    run.folder === terms?.folder &&
    run.preloads?.length &&
    (launch.file === process.execPath || isSandboxedNode) &&
    launch.args[0] !== 'inspect' &&
    !leadingFlags(launch).some((word) => RUNS_NO_PROGRAM.test(word));
  const onExit = (code: number, pid: number): void => {
    const command = ['node', ...launch.args].join(' ').slice(0, MAX_COMMAND_LENGTH);
    if (code === CANNOT_REPORT_EXIT_CODE) record({ fact: 'incomplete', cause: CANNOT_REPORT });
    // A Node that failed may not have reached its preloads, as with a bad flag, so it is not expected to have
    // registered.
    else if (mustRegister && (code === 0 || isSandboxedNode)) record({ fact: 'ended', pid, command, isSandboxedNode });
  };
  return { ...plan, onExit };
}

/**
 * Returns the run that a child should join. A child whose environment has neither the run nor the preload has opted
 * out.
 */
function runOfChild(env: NodeJS.ProcessEnv, own: RunTerms | undefined): RunTerms | undefined {
  if (env[INHERITED_VARIABLE] !== undefined) return readInherited(env).run;
  const words = splitNodeOptions(env.NODE_OPTIONS ?? '');
  return markedFolder(words) !== undefined || preloadSpecifiers(words).length > 0 ? own : undefined;
}

/**
 * A fork still inherits the preload through `execArgv`. The marker stops it from applying the config file's gates
 * itself.
 */
function optedOut(launch: Launch): Launch {
  const { execArgv } = original;
  const isFork = isNode(launch.file) && execArgv.every((word, index) => launch.args[index] === word);
  return isFork && preloadSpecifiers(execArgv).length > 0 ? { ...launch, args: [runMarker(), ...launch.args] } : launch;
}

function planWorker(options: WorkerOptions, file: unknown): WorkerPlan {
  // A test runner reads its own workers' stderr only to forward it.
  const script = !options.eval && (typeof file === 'string' || file instanceof URL) ? toPath(String(file)) : '';
  const watchStderr = watchWorkerStderr(options.stderr === true, isPartOfTool(packageOf(script)));
  return { flags: missingFlags(options), onStart: watchStderr };
}

/**
 * Returns the preload flags that a worker lacks. It inherits this thread's, unless it has its own `execArgv` or `env`.
 */
function missingFlags({ env, execArgv }: WorkerOptions): string[] {
  const given = typeof env === 'object' && env !== null ? env : undefined;
  const { preloads = [], folder } = readInherited(given).run ?? {};
  const options = given !== undefined || execArgv !== undefined ? (given ?? process.env) : original.variables;
  const words = [...splitNodeOptions(String(options.NODE_OPTIONS ?? '')), ...(execArgv || original.execArgv)].map(
    String,
  );
  // Look only for `--require`, because `--import` does not apply to a worker created with `eval: true`.
  const required = flagValues(words, ['--require', '-r']);
  const hasPreload =
    required.includes(preloads.at(-1) ?? '') || preloadSpecifiers(words, ['--require', '-r']).length > 0;
  if (hasPreload || preloads.length === 0) return [];
  return [...preloads.flatMap((file) => ['--require', file]), runMarker(folder)];
}

/** Tracks a worker's exit. The diagnostics channel reports every worker, even one that bypassed the hook. */
function followWorker(worker: Worker, parent: Parent): void {
  const { threadId } = worker;
  const runs = runChain(parent.terms);
  if (parent.lacksRunFolder) parent.record({ fact: 'incomplete', cause: NO_FOLDER });
  worker.once('exit', (code) => {
    if (code === CANNOT_REPORT_EXIT_CODE) parent.record({ fact: 'incomplete', cause: CANNOT_REPORT });
    for (const { folder } of runs) releaseNotesOf(threadId, folder);
  });
}
