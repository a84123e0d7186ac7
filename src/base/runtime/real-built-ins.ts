// Tests put stubs on Node's own modules. tswarn notes the real functions early, so that it can reach them later.

import { loadedBuiltIns, onBuiltInLoad } from './loaded-built-ins.js';
import { hostProcess, shared } from './shared-state.js';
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

/** Saved before a probe can wrap it. */
const { getBuiltinModule } = hostProcess;

/** Notes the functions of each public built-in module that is loaded, to tell later which have been replaced. */
export function rememberBuiltIns(): void {
  if (shared.builtIns !== undefined) return;
  shared.builtIns = new Map();
  for (const [id, exported] of loadedPublicModules()) remember(id, exported);
}

/** Does the same for each that loads from now on. That takes a hook, and so is not for a program that only imports tswarn. */
export function rememberLaterBuiltIns(): void {
  onBuiltInLoad((id) => isPublic(id) && remember(id, getBuiltinModule(`node:${id}`)));
}

export function loadedPublicModules(): [id: string, exported: object][] {
  // The console is there from the start, though not as a module.
  return [...new Set([...loadedBuiltIns().filter(isPublic), 'console'])].flatMap((id) => {
    const exported = getBuiltinModule(`node:${id}`);
    return exported === undefined ? [] : [[id, exported]];
  });
}

function isPublic(id: string): boolean {
  return !id.startsWith('internal/') && !id.startsWith('_');
}

function remember(id: string, exported: object | undefined): void {
  if (exported !== undefined && !shared.builtIns?.has(id))
    shared.builtIns?.set(id, { exported, functions: functionsOf(exported) });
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
export function functionsOf(exported: object): Exports {
  const functions: Record<string, unknown> = {};
  for (const name of Object.keys(exported)) {
    const value = !LAZY.has(name) && Object.getOwnPropertyDescriptor(exported, name)?.value;
    if (typeof value === 'function') functions[name] = value;
  }
  return functions;
}
