// Node can only update the named imports of all built-in modules at once. Done while a test has a stub in place, that
// would leave the stub in `import { existsSync } from 'node:fs'` for good. So stubs are lifted for that moment.

import { join } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { rememberBuiltIns } from '../runtime/real-built-ins.js';
import { workingDirectory } from '../runtime/root.js';
import { shared } from '../runtime/shared-state.js';
import type { Exports } from '../runtime/stubs.js';
import { isOwnPatch, patchQuietly, syncNamedImportsWith, type Undo } from './patch.js';

/** From now on, an update of the named imports leaves the program's stubs out of them. */
export function keepStubsOutOfNamedImports(): void {
  rememberBuiltIns();
  syncNamedImportsWith(syncWithoutStubs);
}

function syncWithoutStubs(sync: () => void): void {
  const undos: Undo[] = [];
  for (const [id, { exported, functions }] of shared.builtIns ?? []) {
    const replaced = Object.entries(functions).filter(
      ([name, value]) => Reflect.get(exported, name) !== value && !isOwnPatch(exported, name),
    );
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
