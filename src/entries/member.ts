// A member of a run loads the core only at its first warning. By then a test may have stubbed `fs`, so this file checks in
// and reads the core's bytes now.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadPastStubs } from '../base/runtime/late-load.js';
import { rememberNativeFs } from '../base/runtime/node-binding.js';
import { OWN_FOLDER } from '../base/runtime/own-folder.js';
import { rememberBuiltIns, rememberLaterBuiltIns, withRealBuiltIns } from '../base/runtime/real-built-ins.js';
import { withRealFs } from '../base/runtime/real-fs.js';
import { handlers, shared } from '../base/runtime/shared-state.js';
import { hearOlderSignalHandlers } from '../core/hooks/signals.js';
import { joiningNotes } from '../run/check-in.js';
import { type DescendantPlanner, hookDescendants } from '../run/children/hook-descendants.js';
import { type EarlyMember, earlyMember } from '../run/early-member.js';
import { hasStderrOfRun } from '../run/own-stderr.js';
import { NotesFile } from '../run/spool/notes-file.js';
import { runChain } from '../settings/inherited.js';
import type { Settings } from '../settings/read-settings.js';

/** Returns whether the core can wait until there is something to do. If not, or if this throws, it has to load now. */
export function joinEarly(settings: Settings): boolean {
  if (OWN_FOLDER === undefined) return false;
  const load = holdCore(OWN_FOLDER);
  const files = new Map<string, NotesFile>();
  const member: EarlyMember = { files, hasStderrOfRun: hasStderrOfRun(), unhook: undefined };
  shared.earlyMember = member;
  rememberNativeFs();
  rememberBuiltIns();
  rememberLaterBuiltIns();
  for (const { folder } of runChain(settings.run)) {
    const file = new NotesFile(folder);
    withRealFs(() => file.append(joiningNotes(folder)));
    files.set(folder, file);
  }
  member.unhook = hookDescendants(plannerOfCore);
  hearOlderSignalHandlers();
  supplyCoreBy(load);
  return shared.failedPatches === undefined;
}

/**
 * Reads the core and its parts now, and returns a function that runs them. By then the program may have stubbed the file
 * system or the loader, used up its descriptors, dropped its rights or removed the package.
 */
function holdCore(folder: string): () => unknown {
  const read = (name: string): [string, Buffer] => [name, readFileSync(join(folder, name))];
  const held = new Map(withRealFs(() => ['./core.js', './set-up.js', './run.js'].map(read)));
  const Module = module.constructor as typeof import('node:module');
  const compile: (text: string, file: string) => void = Reflect.get(Module.prototype, '_compile');

  const requireFrom = Module.prototype.require;

  const load = (name: string): unknown => {
    const bytes = held.get(name);
    if (bytes === undefined) return Reflect.apply(requireFrom, module, [name]);
    const filename = join(folder, name);
    const part = Object.assign(new Module(filename), { filename, paths: module.paths, require: load });
    compile.call(part, bytes.toString(), filename);
    return part.exports;
  };
  return () => withRealBuiltIns(() => loadPastStubs(() => load('./core.js')));
}

/** As a getter, because the first release's library reads this field, and loads its own core if it finds none. */
function supplyCoreBy(load: () => unknown): void {
  const set = (value: unknown): unknown => Object.defineProperty(shared, 'core', { value, writable: true }).core;
  const get = (): unknown => {
    const core = set(load());
    // The preload starts it, and tells the run if that fails.
    shared.loadCore?.();
    return core;
  };
  Object.defineProperty(shared, 'core', { get, set, configurable: true });
}

function plannerOfCore(): DescendantPlanner {
  handlers();
  const planner = earlyMember()?.planner;
  if (planner === undefined) throw new Error('its core did not load');
  return planner;
}
