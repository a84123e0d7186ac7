import { join } from 'node:path';
import { folderOfDependency } from '../packages/dependencies.js';
import type { Holder } from '../packages/holder.js';
import { attempt } from '../runtime/debug.js';
import { shared } from '../runtime/shared-state.js';
import { type Frame, unmappedFrames, writtenFrames } from '../warning/stack/frames.js';

/**
 * Where the element was written that React is complaining of. On the call stack, the project's first frame is only
 * the line that started the rendering. Empty unless React 19.1 or later is loaded, and is the one that speaks.
 */
export function reactOwnerFrames(raiser: Holder): readonly Frame[] {
  if (!/^react(-dom|-reconciler|-test-renderer)?$/.test(raiser.name)) return [];
  return (
    attempt("read React's owner stack", () => {
      const folder = raiser.name === 'react' ? raiser.folder : folderOfDependency('react', raiser.folder);
      const file = join(folder ?? '', 'index.js');
      const cache: Record<string, NodeJS.Module> = Reflect.get(process.getBuiltinModule('node:module'), '_cache');
      const react = (shared.sandbox?.load?.(file) ?? cache[file]?.exports) as
        | { captureOwnerStack?(): string | null }
        | undefined;
      const stack = react?.captureOwnerStack?.() ?? '';
      return isMappedWithoutFormatter() ? writtenFrames(stack) : unmappedFrames(stack);
    }) ?? []
  );
}

/** React unsets its realm's `Error.prepareStackTrace`. Node then takes the main realm's, or else its own source maps. */
function isMappedWithoutFormatter(): boolean {
  const isInSandbox = shared.sandbox !== undefined && shared.sandbox.Error !== Error;
  return (isInSandbox && Error.prepareStackTrace !== undefined) || process.sourceMapsEnabled;
}
