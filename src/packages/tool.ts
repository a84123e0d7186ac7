// The package whose script this process runs, such as a test runner or a bundler, as against those that the project uses.

import { realpathSync } from 'node:fs';
import { attempt } from '../runtime/debug.js';
import { lazy } from '../runtime/memoize.js';
import { withRealFs } from '../runtime/real-fs.js';
import { projectRoot } from '../runtime/root.js';
import { isUsedBy, pathToPackage } from './dependencies.js';
import { type Holder, holderOf } from './holder.js';
import { manifestIn } from './manifest.js';

export const runningTool: () => Holder | undefined = lazy(() => {
  const script = attempt('find the main script', () => withRealFs(() => realpathSync(process.argv[1] ?? '')));
  return script === undefined ? undefined : holderOf(script);
});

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
