import type { ChildProcess } from 'node:child_process';
import { raise } from '../runtime/raise.js';
import type { Callable } from '../runtime/shared-state.js';
import type { Undo } from './patch.js';
import { patch, updateNamedImports } from './patch.js';

/** A process that is about to start. A shell's command line is among its arguments. */
export interface Launch {
  readonly file: string;
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

export interface LaunchPlan extends Launch {
  /** Called if the process ends by itself, except where `execSync` and `execFileSync` return just its output. */
  readonly onExit?: (code: number, pid: number) => void;
}

/** Returns undefined to leave a launch as it is. */
type Planner = (launch: Launch) => LaunchPlan | undefined;

/** What `spawn`, `exec`, `execFile` and `fork` have all made of their arguments by the time they start a process. */
interface NormalOptions {
  readonly file: string;
  readonly args: readonly string[];
  readonly envPairs?: readonly string[];
}

const SHELL = process.platform === 'win32' ? { file: 'cmd.exe', flag: '/c' } : { file: 'sh', flag: '-c' };

/** Hooks every way in which `node:child_process` starts a process. The caller's own objects are never changed. */
export function hookSpawning(plan: Planner): Undo {
  const childProcess = process.getBuiltinModule('node:child_process');
  const { prototype } = childProcess.ChildProcess;
  const undos = [
    patch(prototype, 'spawn', hookAsync(Reflect.get(prototype, 'spawn'), plan)),
    ...(['spawnSync', 'execFileSync', 'execSync'] as const).map((name) =>
      patch(childProcess, name, hookSync(childProcess[name], name === 'execSync', plan)),
    ),
  ];
  updateNamedImports();
  return () => {
    for (const undo of undos) undo();
    updateNamedImports();
  };
}

function hookAsync(underneath: Callable, plan: Planner): Callable {
  return function spawn(this: ChildProcess, options: NormalOptions): unknown {
    const isNormal =
      typeof options?.file === 'string' && Array.isArray(options.args) && Array.isArray(options.envPairs);
    const planned =
      isNormal &&
      plan({ file: options.file, args: options.args.slice(1).map(String), env: fromPairs(options.envPairs) });
    if (!planned) return Reflect.apply(underneath, this, [options]);

    const { args, env, onExit } = planned;
    const envPairs = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    this.once('exit', (code) => code !== null && !this.killed && onExit?.(code, this.pid as number));
    return Reflect.apply(underneath, this, [{ ...options, args: [options.args[0], ...args], envPairs }]);
  };
}

/** The synchronous functions share no public step, so each is wrapped, and reads its own arguments. */
function hookSync(underneath: Callable, isExec: boolean, plan: Planner): Callable {
  return new Proxy(underneath, {
    apply(target, self, given: unknown[]): unknown {
      const [file, second, third] = given;
      const hasArgs = !isExec && (Array.isArray(second) || second === undefined || second === null);
      const args = ((hasArgs ? second : undefined) ?? []) as string[];
      const options = ((hasArgs ? third : second) ?? {}) as { env?: NodeJS.ProcessEnv; shell?: unknown };
      if (typeof file !== 'string' || typeof options !== 'object') return Reflect.apply(target, self, given);

      const env = ownCopy(options.env || process.env);
      const isLine = isExec || Boolean(options.shell);
      const planned = plan(
        isLine ? { file: SHELL.file, args: [SHELL.flag, file], env } : { file, args: args.map(String), env },
      );
      if (planned === undefined) return Reflect.apply(target, self, given);

      const head = isExec ? [planned.args[1]] : isLine ? [planned.args[1], args] : [file, planned.args];
      const tellOf = <Outcome>(outcome: Outcome): Outcome => {
        const { status, pid } = (outcome ?? {}) as { status?: unknown; pid: number };
        if (typeof status === 'number') planned.onExit?.(status, pid);
        return outcome;
      };
      try {
        return tellOf(Reflect.apply(target, self, [...head, { ...options, env: planned.env }]));
      } catch (error) {
        return raise(tellOf(error));
      }
    },
  });
}

function fromPairs(pairs: readonly string[]): NodeJS.ProcessEnv {
  // On Windows a name may start with `=`.
  const split = (pair: string, equals = pair.indexOf('=', 1)): string[] => [
    pair.slice(0, equals),
    pair.slice(equals + 1),
  ];
  return Object.fromEntries(pairs.map((pair) => split(pair)));
}

/** Node also passes on the variables that an environment inherits from its prototype. */
function ownCopy(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const copy: NodeJS.ProcessEnv = {};
  for (const name in env) if (env[name] !== undefined) copy[name] = String(env[name]);
  return copy;
}
