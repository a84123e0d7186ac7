// Tests put stubs on Node's own modules. tswarn notes the real functions early, so that it can reach them later.

import { loadedBuiltIns, onBuiltInLoad } from './loaded-built-ins.js';
import { hostProcess, type SharedState, shared } from './shared-state.js';
import { type Exports, liftStubs, whileLifted } from './stubs.js';

/**
 * From Node 22 these pass for plain values, and load further modules at the first look, which would double start-up.
 * See `defineLazyProperties` in https://github.com/nodejs/node/blob/v24.0.0/lib/internal/util.js
 */
const LAZY = new Set(
  'Blob File resolveObjectURL Dir opendir opendirSync MIMEParams MIMEType TextDecoder TextEncoder diff parseArgs setTraceSigInt'.split(
    ' ',
  ),
);

/** Notes the functions of each public built-in module, now or as it loads, to tell later which have been replaced. */
export function rememberBuiltIns(): void {
  if (shared.builtIns !== undefined) return;
  const builtIns: SharedState['builtIns'] = new Map();
  const { getBuiltinModule } = hostProcess;
  const remember = (id: string): void => {
    const exported = id.startsWith('internal/') || id.startsWith('_') ? undefined : getBuiltinModule(`node:${id}`);
    if (exported !== undefined) builtIns.set(id, { exported, functions: functionsOf(exported) });
  };
  shared.builtIns = builtIns;
  // The console is there from the start, though not as a module.
  for (const id of [...loadedBuiltIns(), 'console']) remember(id);
  onBuiltInLoad(remember);
}

/** Runs synchronous code with every remembered function back in its place. */
export function withRealBuiltIns<Result>(action: () => Result): Result {
  const all = [...(shared.builtIns?.values() ?? [])];
  return whileLifted(
    all.flatMap(({ exported, functions }) => liftStubs(exported, functions)),
    action,
  );
}

/** Without running a getter, which may load something or warn. */
function functionsOf(exported: object): Exports {
  const functions: Record<string, unknown> = {};
  for (const name of Object.keys(exported)) {
    const value = !LAZY.has(name) && Object.getOwnPropertyDescriptor(exported, name)?.value;
    if (typeof value === 'function') functions[name] = value;
  }
  return functions;
}
