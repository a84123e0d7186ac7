// Decides which dependencies are the project's own code. Anyone can publish a package under the name of a private
// workspace, so these names are never sent to a registry.

import { join, relative, resolve, sep } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { memoize } from '../../base/runtime/memoize.js';
import { treeOf } from './dependency-tree.js';
import { overridesOf } from './overrides.js';
import { workspacesOf } from './workspaces.js';

/** Matches a specifier or a Plug'n'Play reference that points to a local path. npm also accepts a bare path. */
const LOCAL_SOURCE = /(?:^|[#@])(?:workspace|link|portal|file)(?::|%3A)|^(?:\.\.?|~|[A-Za-z]:)?[\\/]/;

/** The names of the workspaces, and of the packages that are linked or come from a path. `top` has the lock file. */
export const ownPackagesOf: (top: string) => ReadonlySet<string> = memoize((top) => {
  const workspaces = workspacesOf(top);
  const names = new Set([
    ...workspaces.flatMap((folder) => manifestIn(folder)?.name ?? []),
    ...overridesOf(top).flatMap(({ name, value }) => (LOCAL_SOURCE.test(value) ? name : [])),
  ]);
  // The set grows during the loop, since a local package may have local dependencies of its own.
  const folders = new Set([top, ...workspaces]);
  for (const folder of folders) {
    for (const [name, specifier] of Object.entries(manifestIn(folder)?.specifiers ?? {})) {
      const linked = linkTargetOf(name, folder, top);
      if (linked === undefined && !LOCAL_SOURCE.test(specifier)) continue;
      names.add(name);
      folders.add(linked ?? resolve(folder, String(specifier).replace(/^\w+:/, '')));
    }
  }
  return names;
});

/** The directory of a dependency that is installed as a link, as by `npm link`. Its specifier may be a plain range. */
export function linkTargetOf(name: string, folder: string, top: string): string | undefined {
  const [installed] = treeOf(name, folder, top, 1);
  if (installed?.reference !== undefined)
    return LOCAL_SOURCE.test(installed.reference) ? join(folder, 'node_modules', name) : undefined;
  return installed && !relative(top, installed.folder).split(sep).includes('node_modules')
    ? installed.folder
    : undefined;
}
