import { isPartOfTool } from '../../../base/packages/tool.js';
import type { Frame } from '../stack/frames.js';
import { importsAt } from './loading.js';

/** A frame of user code, counted from 1, or `'caller'` for the first one outside the package that warns. */
export type Stacklevel = number | 'caller';

/** The frame that `stacklevel` names. `builtIn` is the module that is being loaded, if the warning is about that. */
export function findSite(frames: readonly Frame[], stacklevel: Stacklevel, builtIn?: string): Frame | undefined {
  const users = frames.filter((frame) => frame.role === 'user');
  if (stacklevel === 'caller') return firstOutside(users);
  const first = builtIn === undefined ? 0 : firstThatImports(users, builtIn);
  return users[first + stacklevel - 1];
}

/** The first frame outside the top frame's package, or outside its file if that is the project's own. */
function firstOutside(users: readonly Frame[]): Frame | undefined {
  const [top] = users;
  return users.find((frame) =>
    top?.package === undefined ? frame.filename !== top?.filename : frame.package !== top.package,
  );
}

/**
 * The index of the frame that wanted a built-in module. A package such as Jest requires modules on behalf of its
 * caller.
 */
function firstThatImports(users: readonly Frame[], builtIn: string): number {
  const [top] = users;
  const caller = users.find((frame) => frame.package !== top?.package);
  if (top?.package === undefined || caller === undefined) return 0;
  const isGiven = importsAt(caller, builtIn) || (isPartOfTool(top.package) && !importsAt(top, builtIn));
  return isGiven ? users.indexOf(caller) : 0;
}

/**
 * Removes the frames of hooks on Node's module loader: those between two loader frames, or between the loader and
 * `require`.
 */
export function withoutLoaderHooks(frames: readonly Frame[]): readonly Frame[] {
  const hooks = new Set<number>();
  let suspects: number[] | undefined;
  frames.forEach(({ role, isTopLevel, isAsync }, index) => {
    if (role === 'loader' || role === 'require') {
      for (const suspect of suspects ?? []) hooks.add(suspect);
      suspects = role === 'loader' ? [] : undefined;
    } else if (role === 'user') {
      if (isTopLevel || isAsync) suspects = undefined;
      else suspects?.push(index);
    }
  });
  return hooks.size === 0 ? frames : frames.filter((_, index) => !hooks.has(index));
}

/** The built-in module that warns as it loads, such as `punycode`. */
export function loadingBuiltIn(frames: readonly Frame[]): string | undefined {
  const end = frames.findIndex(({ role, script }) => role === 'user' || script === 'node:internal/bootstrap/realm');
  if (frames[end]?.role !== 'node') return undefined;
  return /^node:(?!internal)(.+)$/.exec(frames[end - 1]?.script ?? '')?.[1];
}
