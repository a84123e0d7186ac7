// The project's direct dependencies, and the command that loads them.

import { createRequire } from 'node:module';
import { join, relative, resolve } from 'node:path';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { locatePackage } from '../../base/packages/paths.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { exists, foldersUpward, readText, workingDirectory } from '../../base/runtime/root.js';
import { errorCode } from '../../base/runtime/stubs.js';
import { plural } from '../../base/text/wording.js';
import type { Launch } from '../../core/hooks/spawning.js';
import { readYaml } from '../updates/libraries.js';
import { ownPackagesOf } from '../updates/own-packages.js';
import { findTop } from '../updates/package-managers.js';
import { workspacesOf } from '../updates/workspaces.js';
import { type Dependency, type LoadResult, readPlan, writePlan } from './load-plan.js';

const MAX_NAMED = 5;

/** Lists the dependencies and dev dependencies of the root package and its workspaces, each installed copy once. */
export function directDependencies(root: string): Dependency[] {
  const own = ownPackagesOf(findTop(root));
  const home = foldersUpward(root).find(manifestIn) ?? root;
  const all = [home, ...workspacesOf(home)].flatMap((folder) => {
    const lines = readText(join(folder, 'package.json')).split('\n');
    const start = lines.findIndex((line) => /dependencies"/i.test(line));
    return Object.keys(manifestIn(folder)?.specifiers ?? {})
      .filter((name) => name !== 'tswarn' && !own.has(name))
      .map((name) => ({
        name,
        workspace: relative(workingDirectory(), folder),
        lineno: lines.findIndex((line, index) => index >= start && line.includes(`"${name}"`)) + 1 || 1,
      }));
  });
  return [...groupBy(all, (each) => installedFolderOf(each) ?? each).values()].map(([first]) => first);
}

/**
 * Returns the dependencies that were not loaded, and that have an entry point or are missing. `loaded` has the directories of loaded
 * packages.
 */
export function neverLoaded(
  dependencies: readonly Dependency[],
  loaded: readonly string[],
  root: string,
): Dependency[] {
  const loadedNames = new Set(loaded.map((folder) => locatePackage(join(folder, 'package.json'))?.name));
  const isPlugAndPlay = exists(join(findTop(root), '.pnp.cjs'));
  return dependencies.filter((dependency) => {
    const folder = installedFolderOf(dependency);
    if (folder !== undefined) return !loaded.includes(folder) && hasEntryPoint(dependency);
    if (dependency.name.startsWith('@types/') || isOptional(dependency)) return false;
    // It is not installed, or is in an archive of Plug'n'Play, which tswarn can read only if Yarn has started it.
    return !isPlugAndPlay || !loadedNames.has(dependency.name);
  });
}

/** Builds the command that loads a list of dependencies, and reads its results. */
export class DependencyLoader {
  readonly #planFile: string;

  /** `folder` is a temporary directory that lasts for the whole upgrade. */
  constructor(dependencies: readonly Dependency[], root: string, folder: string) {
    this.#planFile = join(folder, 'load-plan.json');
    writePlan(this.#planFile, { dependencies, top: relative(workingDirectory(), findTop(root)) });
  }

  get command(): Pick<Launch, 'file' | 'args'> {
    return { file: 'node', args: [join(__dirname, 'load-dependencies.js'), this.#planFile] };
  }

  /** After the first run: the names of the dependencies that had this result. */
  namesWith(result: LoadResult): string[] {
    const { dependencies, firstResults = [] } = readPlan(this.#planFile);
    return dependencies.filter((_, index) => firstResults[index] === result).map(({ name }) => name);
  }

  /** After the first run: the dependencies that could not be checked, because they are required but not installed. */
  missingNames(): string[] {
    const { dependencies, firstResults = [] } = readPlan(this.#planFile);
    const missing = dependencies.filter((each, index) => firstResults[index] === 'not installed' && !isOptional(each));
    return [...new Set(missing.map(({ name }) => name))];
  }

  describeFirstRun(): string {
    const leftOut = (result: LoadResult, label: string): string[] => {
      const names = this.namesWith(result);
      const more = names.length > MAX_NAMED ? ', …' : '';
      return names.length === 0 ? [] : [`${label}: ${names.length} (${names.slice(0, MAX_NAMED).join(', ')}${more}).`];
    };
    return [
      `${plural(this.namesWith('loaded').length, 'dependency loads', 'dependencies load')} on the current Node.`,
      ...leftOut('failed', 'Left out because they already fail to load'),
      ...leftOut('no entry point', 'Without an entry point'),
      ...leftOut('not installed', 'Not installed'),
    ].join(' ');
  }
}

function isOptional({ name, workspace }: Dependency): boolean {
  return readYaml(resolve(workspace, 'package.json'), ['optionalDependencies', name]) !== undefined;
}

function installedFolderOf({ name, workspace }: Dependency): string | undefined {
  return folderOfDependency(name, resolve(workspace));
}

function hasEntryPoint({ name, workspace }: Dependency): boolean {
  try {
    createRequire(resolve(workspace, 'package.json')).resolve(name);
    return true;
  } catch (error) {
    // A package that has `exports` only for `import` cannot be resolved here, and gives another code.
    return errorCode(error) !== 'MODULE_NOT_FOUND';
  }
}
