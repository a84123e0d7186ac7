import { statSync } from 'node:fs';
import { holderOf } from '../../base/packages/holder.js';
import { fromRoot, locatePackage } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { withRealFs } from '../../base/runtime/real-fs.js';
import { maskPath } from './mask-path.js';

/** An entry's `stableFile`, for the path of its blame. `startedAt` is the time at which the run began. */
export function stableFileOf(path: string, root: string, startedAt: number): string | undefined {
  const holder = holderOf(path);
  if (holder !== undefined) {
    if (locatePackage(path) !== undefined || holder.folder === path) return undefined;
    return maskPath(`node_modules/${holder.name}/${fromRoot(path, holder.folder)}`, false);
  }
  // Only a name that could pass for a hash needs a look at the disk.
  const name = fromRoot(path, root);
  return maskPath(name, false) !== name && birthOf(path) < startedAt ? name : undefined;
}

/** A file that is gone already was a temporary one. Some file systems know only when a file last changed. */
function birthOf(path: string): number {
  const stats = attempt(`look at ${path}`, () => withRealFs(() => statSync(path)));
  return stats === undefined ? Infinity : stats.birthtimeMs || stats.ctimeMs;
}
