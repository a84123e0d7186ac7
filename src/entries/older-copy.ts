// All copies of tswarn in a thread share the core of the first to load, which may be the released 0.1.0.
import type { Callable } from '../runtime/shared-state.js';
import { hostProcess, shared } from '../runtime/shared-state.js';
import { isRecord } from '../text/is-record.js';
import { refusal } from '../text/refusal.js';
import type { Core } from './shared-core.js';

const NEWER_KEYS = {
  console: 'TSWARN_CONSOLE',
  everyCall: 'TSWARN_EVERY_CALL',
  targetNode: 'TSWARN_TARGET_NODE',
  pruneBaseline: 'TSWARN_PRUNE_BASELINE',
  allowIncomplete: 'TSWARN_ALLOW_INCOMPLETE',
};

export function isOlderCore(core: object): boolean {
  return !('generation' in core);
}

export function isOlderPreload(): boolean {
  return shared.preloaded !== undefined && !('specifierRules' in (shared.preloaded as object));
}

/** That core would not even notice these variables. */
export function refuseNewerSettings(): void {
  const name = Object.values(NEWER_KEYS).find((each) => !/^(0|false|no|off|)$/i.test(process.env[each] ?? ''));
  if (name === undefined || shared.hasToldOfOlderCore) return;
  shared.hasToldOfOlderCore = true;
  hostProcess.stderr.write(`${lacks(name).message}\n`);
  if (name === NEWER_KEYS.targetNode || name === NEWER_KEYS.console) hostProcess.exitCode ||= 1;
}

/** The older core's exports, with what it lacks. */
export function withNewerExports(api: Core['api']): Core['api'] {
  const ConsoleWarning = api.defineWarning('ConsoleWarning');
  const ConsoleError = api.defineWarning('ConsoleError', ConsoleWarning);
  const isConsole = (value: unknown): boolean =>
    [ConsoleWarning, ConsoleError].some((each) => value === each || value === each.name);
  const checked = <Call extends Callable>(call: Call): Call =>
    new Proxy(call, {
      apply(target, self, args: unknown[]) {
        const end = args.findIndex((arg) => typeof arg === 'function' && !(arg.prototype instanceof api.Warning));
        for (const arg of args.slice(0, end < 0 ? undefined : end).flat()) {
          const key = isConsole(arg) ? 'console' : isRecord(arg) && Object.keys(NEWER_KEYS).find((each) => arg[each]);
          if (key) throw lacks(`"${key}"`);
        }
        return Reflect.apply(target, self, args);
      },
    });
  const { catchWarnings, warns, deprecatedCall, doesNotWarn, install } = api;
  const calls = Object.entries({ catchWarnings, warns, deprecatedCall, doesNotWarn, install });
  return {
    ...api,
    ...Object.fromEntries(calls.map(([name, call]) => [name, checked(call)])),
    ConsoleWarning,
    ConsoleError,
  };
}

function lacks(feature: string): TypeError {
  const loaded: Record<string, NodeJS.Module> = Reflect.get(hostProcess.getBuiltinModule('node:module'), '_cache');
  const file = Object.keys(loaded).find((name) => loaded[name]?.exports === shared.core);
  const copy = file?.replace(/[\\/]dist[\\/]core\.js$/, '') ?? 'some bundle';
  return refusal(
    `cannot use ${feature}`,
    'An older copy of tswarn loaded first, and has no such thing.',
    `Update the copy in ${copy}.`,
  );
}
