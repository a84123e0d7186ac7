// The package whose script this process runs, such as a test runner or a bundler, as against those that the project uses.

import { lazy } from '../runtime/memoize.js';
import { projectRoot, realPath } from '../runtime/root.js';
import { isUsedBy, pathToPackage } from './dependencies.js';
import { type Holder, holderOf } from './holder.js';
import { manifestIn } from './manifest.js';

export const runningTool: () => Holder | undefined = lazy(() => packageOfScript(process.argv[1]));

/** The package that a main script belongs to, behind any link such as those in `node_modules/.bin`. */
export function packageOfScript(script: string | undefined): Holder | undefined {
  return script ? holderOf(realPath(script)) : undefined;
}

const directDependency = lazy(() => {
  const tool = runningTool();
  return tool && (pathToPackage(tool, projectRoot())?.[0] ?? tool.name);
});

/** Whether a way from the project to a package starts at the dependency that brings the tool. */
export function isWayToTool([first]: readonly string[] = []): boolean {
  if (first === undefined) return false;
  return (
    first === directDependency() || (isPartOfTool(first) && manifestIn(projectRoot())?.specifiers[first] === undefined)
  );
}

/** Whether a package is the tool, or one that the tool uses. */
export function isPartOfTool(name: string | undefined): boolean {
  const tool = runningTool();
  return tool !== undefined && name !== undefined && (name === tool.name || isUsedBy(tool, { name }));
}
