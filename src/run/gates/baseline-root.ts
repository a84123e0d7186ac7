// A baseline's paths are relative to the root of the run that wrote it. A gate may run elsewhere, such as in a
// workspace.

import { dirname, posix, resolve } from 'node:path';
import { isInside } from '../../base/packages/paths.js';
import { repositoryOf } from '../../base/packages/repository.js';
import { exists, realPath } from '../../base/runtime/root.js';
import type { Report } from '../report/entry.js';
import type { MovePath } from '../report/field-types.js';
import { pathMover } from '../report/move-root.js';
import type { Accepted, Baseline } from './baseline-file.js';
import { isInPackage } from './baseline-moves.js';

export interface BaselineRoot {
  /** The directory on this machine that the baseline's paths are relative to. */
  readonly folder: string;
  /** Rebases one of the report's paths to that directory. Undefined if the roots are the same. */
  readonly move: MovePath | undefined;
}

/** Finds the baseline's root. `root` is the report's root, and `path` is the baseline file. */
export function locateBaselineRoot(baseline: Baseline, path: string, report: Report, root: string): BaselineRoot {
  const same = { folder: root, move: undefined };
  const { rootFromFile, accepted } = baseline;
  const besideFile = rootFromFile === undefined ? undefined : resolve(realPath(dirname(path)), rootFromFile);
  if (besideFile === root && repositoryOf(root) !== undefined) return same;

  if (baseline.root !== undefined && report.root !== undefined) {
    const top = repositoryOf(root) ?? root;
    const folder = resolve(root, posix.relative(`/${report.root}`, `/${baseline.root}`));
    if (baseline.root === report.root || hasProjectMoved(accepted, folder, root)) return same;
    return { folder, move: pathMover(resolve(top, report.root), resolve(top, baseline.root)) };
  }
  // Outside a repository, a root that is neither above nor below this one may be another copy of the same project.
  if (besideFile === undefined || besideFile === root || !(isInside(root, besideFile) || isInside(besideFile, root)))
    return same;
  return { folder: besideFile, move: pathMover(root, besideFile) };
}

/**
 * Returns a predicate for the entries of workspaces in which nothing ran, which an update or a prune must keep. Any
 * workspace may cause an entry in a dependency, so a run of a single one cannot tell that such an entry is gone.
 */
export function ofOtherWorkspace(
  { runs }: Report,
  { folder, move = String }: BaselineRoot,
): (entry: Accepted) => boolean {
  const roots = [...new Set(runs?.map(({ root }) => root) ?? ['.'])].map((root) => resolve(folder, move(root)));
  if (roots.some((root) => isInside(folder, root))) return () => false;
  return (entry) => {
    if (entry.file === undefined || isInPackage(entry)) return roots.length === 1;
    const file = resolve(folder, entry.file);
    return !roots.some((root) => isInside(file, root)) && exists(file);
  };
}

/** True for a project that was moved with its baseline, as into a monorepo: the accepted files exist only in the new place. */
function hasProjectMoved(accepted: readonly Accepted[], from: string, to: string): boolean {
  const files = accepted.flatMap((entry) => (entry.file === undefined || isInPackage(entry) ? [] : entry.file));
  const hasFileIn = (folder: string): boolean => files.some((file) => exists(resolve(folder, file)));
  return !hasFileIn(from) && hasFileIn(to);
}
