// After patching a built-in module, tswarn calls `syncBuiltinESMExports()`, which updates the named imports of all
// built-in modules at once. If a test has stubbed `fs.existsSync` at that moment, the stub would stay in `import {
// existsSync } from 'node:fs'` for ever. So during the update, each stub is swapped for the function that the named
// import already has. See `syncExports` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/bootstrap/realm.js

import { join } from 'node:path';
import { functionsOf, loadedPublicModules, rememberBuiltIns } from '../../base/runtime/built-ins.js';
import { attempt } from '../../base/runtime/debug.js';
import { workingDirectory } from '../../base/runtime/root.js';
import { shared } from '../../base/runtime/shared-state.js';
import type { Exports } from '../../base/runtime/stubs.js';
import { isOwnPatch, patchQuietly, syncNamedImportsWith, type Undo, undoAll } from './patch.js';

/** Makes all later updates of the named imports leave the program's stubs out. */
export function keepStubsOutOfNamedImports(): void {
  rememberBuiltIns();
  syncNamedImportsWith(syncWithoutStubs);
}

function syncWithoutStubs(sync: () => void): void {
  const undos: Undo[] = [];
  for (const [id, exported] of loadedPublicModules()) {
    // If the module's real functions were not saved, because it was loaded later, any function may be a stub.
    const real = shared.builtIns?.get(id)?.functions;
    const suspects = Object.keys(real ?? functionsOf(exported)).filter(
      (name) => Reflect.get(exported, name) !== real?.[name] && !isOwnPatch(exported, name),
    );
    // Node updates only modules that have been imported, so wait until it reads this one. Importing any other module
    // here would run its getters, which for `process` opens stdin.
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

/**
 * Returns the module's `import * as namespace` object synchronously, or undefined if Node cannot `require` ES modules.
 */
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
