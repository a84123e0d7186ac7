// Node can only update the named imports of all built-in modules at once. Done while a test has a stub in place, that
// would leave the stub in `import { existsSync } from 'node:fs'` for good. So stubs are lifted for that moment.

import { join } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { workingDirectory } from '../runtime/root.js';
import { isOwnPatch, patchQuietly, syncNamedImportsWith, type Undo } from './patch.js';

type Exports = Record<string, unknown>;

const remembered = new Map<string, [name: string, value: unknown][]>();

/** Notes the functions of the built-in modules that are loaded, to tell later which have been replaced. */
export function rememberBuiltIns(): void {
  if (remembered.size > 0) return;
  const { isBuiltin } = process.getBuiltinModule('node:module');
  const loaded: string[] = Reflect.get(process, 'moduleLoadList') ?? [];
  const ids = loaded.flatMap((entry) => /^NativeModule ([a-z][\w/]*)$/.exec(entry)?.[1] ?? []).filter(isBuiltin);
  for (const id of ids) remembered.set(id, functionsOf(exportsOf(id)));
  syncNamedImportsWith(syncWithoutStubs);
}

function syncWithoutStubs(sync: () => void): void {
  const undos: Undo[] = [];
  for (const [id, functions] of remembered) {
    const exported = exportsOf(id);
    const replaced = functions.filter(([name, value]) => exported[name] !== value && !isOwnPatch(exported, name));
    if (replaced.length === 0) continue;
    // The program may have put its stub into the named imports on purpose, and they then keep it.
    const lifts = replaced.map(([name, value]) => patchQuietly(exported, name, value));
    const namespace = namespaceOf(id);
    undos.unshift(
      ...replaced.map(([name, value]) => patchQuietly(exported, name, namespace?.[name] ?? value)),
      ...lifts,
    );
  }
  try {
    sync();
  } finally {
    for (const undo of undos) undo();
  }
}

/** What `import * as namespace` gives, at once. Undefined where Node cannot `require` an ES module. */
function namespaceOf(id: string): Exports | undefined {
  if (!Reflect.get(process.features, 'require_module')) return undefined;
  const Module = process.getBuiltinModule('node:module');
  const name = join(workingDirectory(), `tswarn-${id.replace('/', '-')}.mjs`);
  const holder = new Module(name);
  return attempt(`read the named imports of node:${id}`, () => {
    Reflect.get(holder, '_compile').call(holder, `export * as namespace from 'node:${id}';`, name, 'module');
    return holder.exports.namespace;
  });
}

function exportsOf(id: string): Exports {
  return process.getBuiltinModule(id) as Exports;
}

/** Without running a getter, which may load something or warn. */
function functionsOf(exported: Exports): [string, unknown][] {
  return Object.keys(exported).flatMap((name): [string, unknown][] => {
    const value = Object.getOwnPropertyDescriptor(exported, name)?.value;
    return typeof value === 'function' ? [[name, value]] : [];
  });
}
