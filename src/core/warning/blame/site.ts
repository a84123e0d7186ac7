import { isPartOfTool } from '../../../base/packages/tool.js';
import type { Frame } from '../stack/frames.js';
import { importsAt } from './loading.js';

/** The `stacklevel`th frame of user code. `builtIn` is the module that is being loaded, if the warning is about that. */
export function findSite(frames: readonly Frame[], stacklevel: number, builtIn?: string): Frame | undefined {
  const users = frames.filter((frame) => frame.role === 'user');
  const first = builtIn === undefined ? 0 : firstThatImports(users, builtIn);
  return users[first + stacklevel - 1];
}

/** A package may require a name that it was given, as Jest does, and then acts for the code beneath it. */
function firstThatImports(users: readonly Frame[], builtIn: string): number {
  const [top] = users;
  const caller = users.find((frame) => frame.package !== top?.package);
  if (top?.package === undefined || caller === undefined) return 0;
  const isGiven = importsAt(caller, builtIn) || (isPartOfTool(top.package) && !importsAt(top, builtIn));
  return isGiven ? users.indexOf(caller) : 0;
}

/** Without the hooks on Node's loader: the frames between the loader's own, or between those and `require`. */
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
