import { debug } from '../../base/runtime/debug.js';
import { splitNodeOptions } from '../../base/runtime/node-flags.js';
import { original } from '../../base/runtime/shared-state.js';
import type { Launch, LaunchPlan } from '../../core/hooks/spawning.js';
import { SETTINGS } from '../../settings/definitions.js';
import { INHERITED_VARIABLE, markedFolder, type RunTerms, readInherited, runMarker } from '../../settings/inherited.js';
import { preloadSpecifiers, variable } from '../../settings/layers.js';
import { isSwitchedOn } from '../../settings/value-types.js';
import { NO_FOLDER, UNHEARD } from '../causes.js';
import { withOtherStderr } from '../own-stderr.js';
import { UNHEARD_EXIT_CODE } from '../spool/seal.js';
import { isNode, leadingFlags } from './node-command.js';
import type { Parent } from './parent.js';
import { watched } from './watched-launch.js';

/** With one of these, Node may end well without running a program, or its preloads. */
const RUNS_NO_PROGRAM =
  /^-[vhc]$|^--(version|help|check|run|watch|test|v8-options|prof-process|completion|build-|snapshot|.*-sea)/;
const MAX_COMMAND_LENGTH = 100;

/** Has a child watched, or left alone, and tells the run what became of it. */
export function planLaunch(launch: Launch, { terms, isAlone, tell }: Parent): LaunchPlan {
  const onStart = (child: number): void => {
    debug(`left ${launch.file} alone, as process ${child}`);
    tell({ fact: 'left alone', child });
  };
  if (isSwitchedOn(variable(SETTINGS.disable.variable, launch.env))) return { ...launch, onStart };
  if (isAlone) tell({ fact: 'incomplete', cause: NO_FOLDER });
  const run = runOfChild(launch.env, terms);
  if (run === undefined) return { ...leftAlone(launch), onStart };

  const env = { [INHERITED_VARIABLE]: process.env[INHERITED_VARIABLE], ...launch.env };
  const plan = watched({ ...launch, env: launch.hasOwnStderr ? withOtherStderr(env) : env }, run);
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
