// Node can only update the named imports of all built-in modules at once. Done while a test has a stub in place, that
// would leave the stub in `import { existsSync } from 'node:fs'` for good. So for that moment, each module shows the
// functions that its named imports have already.
// See `syncExports` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/bootstrap/realm.js

import { join } from 'node:path';
import { attempt } from '../../base/runtime/debug.js';
import { functionsOf, loadedPublicModules, rememberBuiltIns } from '../../base/runtime/real-built-ins.js';
import { workingDirectory } from '../../base/runtime/root.js';
import { shared } from '../../base/runtime/shared-state.js';
import type { Exports } from '../../base/runtime/stubs.js';
import { isOwnPatch, patchQuietly, syncNamedImportsWith, type Undo, undoAll } from './patch.js';

/** From now on, an update of the named imports leaves the program's stubs out of them. */
export function keepStubsOutOfNamedImports(): void {
  rememberBuiltIns();
  syncNamedImportsWith(syncWithoutStubs);
}

function syncWithoutStubs(sync: () => void): void {
  const undos: Undo[] = [];
  for (const [id, exported] of loadedPublicModules()) {
    // Of a module that has loaded since, any function may be a stub.
    const real = shared.builtIns?.get(id)?.functions;
    const suspects = Object.keys(real ?? functionsOf(exported)).filter(
      (name) => Reflect.get(exported, name) !== real?.[name] && !isOwnPatch(exported, name),
    );
    // Node reads only the modules that have been imported. Importing any other would run its getters, and open stdin.
    const showImported = (): void => {
      const imported = namespaceOf(id) ?? real;
      if (imported !== undefined) undos.push(...suspects.map((name) => patchQuietly(exported, name, imported[name])));
    };
    if (suspects[0] !== undefined) undos.push(beforeFirstRead(exported, suspects[0], showImported));
  }
  try {
    sync();
  } finally {
    undoAll(undos)();
  }
}

function beforeFirstRead(holder: object, key: string, listener: () => void): Undo {
  const before = Object.getOwnPropertyDescriptor(holder, key);
  if (before === undefined) return () => {};
  const undo = (): unknown => Reflect.defineProperty(holder, key, before);
  const get = (): unknown => {
    undo();
    listener();
    return Reflect.get(holder, key);
  };
  Reflect.defineProperty(holder, key, { get });
  return undo;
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
