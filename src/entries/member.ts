// The preload loads this in a member of a run. It checks in, and prepares to load the core at a worse moment.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadPastStubs } from '../base/runtime/late-load.js';
import { rememberNativeFs } from '../base/runtime/node-binding.js';
import { OTHER_RUNTIME } from '../base/runtime/other-runtime.js';
import { OWN_FOLDER } from '../base/runtime/own-folder.js';
import { rememberBuiltIns, rememberLaterBuiltIns, withRealBuiltIns } from '../base/runtime/real-built-ins.js';
import { withRealFs } from '../base/runtime/real-fs.js';
import { handlers, isSandboxed, original, shared } from '../base/runtime/shared-state.js';
import { hearOlderSignalHandlers } from '../core/hooks/signals.js';
import { hasGlob } from '../core/rules/globs.js';
import { joiningNotes } from '../run/check-in.js';
import { type DescendantPlanner, hookDescendants } from '../run/children/hook-descendants.js';
import { type EarlyMember, earlyMember } from '../run/early-member.js';
import { hasStderrOfRun } from '../run/own-stderr.js';
import { NotesFile } from '../run/spool/notes-file.js';
import { runChain } from '../settings/inherited.js';
import type { Settings } from '../settings/read-settings.js';

/** Returns whether the core can wait until there is something to do. If not, or if this throws, it has to load now. */
export function joinEarly(settings: Settings): boolean {
  if (OWN_FOLDER === undefined || needsCoreAtStart(settings)) return false;
  const load = holdCore(join(OWN_FOLDER, 'core.js'));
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

/** What only the core can check or report, before the program starts. */
function needsCoreAtStart({ hasInnerRun, categories, rules }: Settings): boolean {
  const isPlainNode = OTHER_RUNTIME === undefined && !isSandboxed && process.permission === undefined;
  const hasEnvFile = original.execArgv.some((word) => word.startsWith('--env-file'));
  const needsGlobsForVerdict = hasGlob(rules) && rules.some(({ action }) => action === 'error');
  return !isPlainNode || hasEnvFile || needsGlobsForVerdict || hasInnerRun === true || categories.size > 0;
}

/**
 * Reads the core now, and returns a function that runs it. By then the program may have stubbed the file system or the
 * loader, used up its descriptors, dropped its rights or removed the package.
 */
function holdCore(file: string): () => unknown {
  const bytes = withRealFs(() => readFileSync(file));
  const Module = module.constructor as typeof import('node:module');
  const compile: (text: string, file: string) => void = Reflect.get(Module.prototype, '_compile');
  return () => {
    const core = Object.assign(new Module(file), { filename: file, paths: module.paths });
    withRealBuiltIns(() => loadPastStubs(() => compile.call(core, bytes.toString(), file)));
    return core.exports;
  };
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
