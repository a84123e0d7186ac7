// A finding is a failure, a use of a removed API or a warning. This file links each to the direct dependency that
// causes it.

import { dirname, resolve } from 'node:path';
import { deprecationOf, stopsWorkingBy } from '../../base/deprecations/look-up.js';
import { packagesImportedBy } from '../../base/packages/importers.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot, isInside, locatePackage } from '../../base/packages/paths.js';
import { packageOfScript } from '../../base/packages/tool.js';
import { memoize } from '../../base/runtime/memoize.js';
import { exists, foldersUpward, readText, workingDirectory } from '../../base/runtime/root.js';
import { lineLabel } from '../../base/text/line.js';
import { isNodeCode } from '../../core/warning/kind.js';
import { type Entry, fileOfTitle, isNotice, type Report, TITLE_SEPARATOR } from '../../run/report/entry.js';
import { firstLine } from '../../run/report/formats/headline.js';
import { visibleGroups } from '../../run/report/tally.js';
import { isInternalToTool } from '../../run/report/tool-entries.js';
import type { Failure } from '../../run/report/upgrade-outcome.js';
import { type SeenFailure, withoutKey } from '../failures.js';
import type { Observation } from '../observe.js';
import { type Installed, treeOf } from './dependency-tree.js';
import { ownPackagesOf } from './own-packages.js';
import { findTop } from './package-managers.js';
import { workspacesOf } from './workspaces.js';

const MAX_LABEL_LENGTH = 80;

/** A direct dependency of one workspace. `id` is the same in the project and in a copy. */
export interface DirectDependency {
  readonly id: string;
  readonly name: string;
  /** The workspace, from the top of the project. */
  readonly workspace: string;
}

export interface Finding {
  /** Identifies it across updates, which may move it to another line or another transitive dependency. */
  readonly key: string;
  readonly label: string;
  readonly kind: 'failure' | 'removal' | 'warning';
  /** Absent for a failure in the project's own code. */
  readonly direct: DirectDependency | undefined;
  /** The packages from that dependency down to the one with the finding. */
  readonly chain: readonly string[];
  /** The project's own line, if the package only warns about how that line uses it. */
  readonly ownLine?: string | undefined;
  readonly failure?: Failure;
  /** For a failure with no package in its stack: the dependencies whose update might still fix it. */
  readonly suspects?: readonly DirectDependency[] | undefined;
}

type DependencyChain = { readonly direct: DirectDependency; readonly chain: readonly string[] };

/** The project, or a copy of it. */
export class ProjectLayout {
  readonly #trees = memoize((id) => {
    const [workspace = '', name = ''] = id.split('\0');
    return treeOf(name, resolve(this.top, workspace), this.top);
  });

  constructor(
    /** The directory of the lock file. */
    readonly top: string,
    /** The directory that a report's paths are relative to. */
    readonly root: string,
    readonly cwd: string,
  ) {}

  /** Returns the layout of the user's real project. */
  static around(root: string): ProjectLayout {
    return new ProjectLayout(findTop(root), root, workingDirectory());
  }

  treeOf({ id }: DirectDependency): readonly Installed[] {
    return this.#trees(id);
  }

  /** Whether a package of this name is a workspace, is linked or comes from a path. */
  isOwn(name: string): boolean {
    return ownPackagesOf(this.top).has(name);
  }

  /** The other dependencies of its workspace, as they are installed, without the project's own packages. */
  siblingsOf({ workspace, name: own }: DirectDependency): Map<string, Installed> {
    const names = Object.keys(manifestIn(resolve(this.top, workspace))?.specifiers ?? {}).filter(
      (name) => name !== own && !this.isOwn(name),
    );
    const installed = names.flatMap((name) => treeOf(name, resolve(this.top, workspace), this.top, 1));
    return new Map(installed.map((each) => [each.name, each]));
  }

  /**
   * Returns the warnings that come from dependencies. Those for an API that the target removes have the kind `removal`.
   */
  findingsIn({ entries }: Report, target: number): Finding[] {
    return visibleGroups(entries).flatMap((group) => {
      const isMerePrint = group.name.startsWith('Console') && isInternalToTool(group, target);
      const dependencyChain = isNotice(group) || isMerePrint ? undefined : this.#chainTo(group);
      if (dependencyChain === undefined) return [];
      const { code, stableMessage, message = '', blame, onLoad } = group;
      // Where the blame was only passed on, the package in between may be at fault.
      const isOwnFault =
        blame !== undefined && blame.package === undefined && !group.passedOnFrom && !onLoad && !isNodeCode(code);
      const kind = stopsWorkingBy(code, target) ? 'removal' : 'warning';
      return {
        ...dependencyChain,
        kind,
        key: `${dependencyChain.direct.id}\0${code ?? stableMessage ?? message}`,
        label: labelOf(code, message),
        ownLine: isOwnFault ? lineLabel(blame) : undefined,
      };
    });
  }

  /**
   * Converts a failure to a finding. If a removed API explains it, it has that removal's key. `run` is a run that got
   * further.
   */
  findingOf(seen: SeenFailure, run: Observation): Finding {
    const failure = withoutKey(seen);
    const { direct, chain = [] } = this.#chainTo(failure) ?? {};
    const key =
      direct === undefined ? seen.key : `${direct.id}\0${failure.code ?? failure.message.replace(/[/\\]\S*/g, '')}`;
    const isUnexplained = direct === undefined && failure.code === undefined;
    const names = isUnexplained ? suspectsOf(failure, run, this.root) : [];
    const suspects = names.flatMap(
      (name) => this.#chainTo({ ...failure, via: undefined, package: name })?.direct ?? [],
    );
    return { key, kind: 'failure', label: labelOf(failure.code, failure.message), direct, chain, failure, suspects };
  }

  /** Finds the dependency chain to the package of a finding: the blamed one, or else the one that emitted it. */
  #chainTo(finding: Pick<Entry, 'blame' | 'caller' | 'via' | 'package'>): DependencyChain | undefined {
    const { blame, caller, via, package: emittingPackage } = finding;
    const owningPackage = blame?.package ?? emittingPackage;
    if (owningPackage === undefined || this.isOwn(owningPackage)) return undefined;
    const line = caller ?? (blame && !locatePackage(blame.filename) ? blame : undefined);
    const starts = [...(line ? [dirname(resolve(this.root, line.filename))] : []), this.cwd, this.root];
    const near = starts.flatMap((start) => foldersUpward(start)).filter((folder) => isInside(folder, this.top));
    const [nearby, others] = [this.#directsIn(near), this.#directsIn(workspacesOf(this.top))];
    // Prefer chains from published dependencies, since what a workspace depends on is updated in that workspace.
    const published = (directs: DirectDependency[]): DirectDependency[] =>
      directs.filter(({ name }) => !this.isOwn(name));
    return (
      this.#chainFrom(published(nearby), owningPackage, via) ??
      this.#chainFrom(published(others), owningPackage, via) ??
      this.#chainFrom([...nearby, ...others], owningPackage, via)
    );
  }

  #directsIn(folders: readonly string[]): DirectDependency[] {
    return [...new Set(folders)].flatMap((folder) => {
      const workspace = fromRoot(folder, this.top);
      const names = Object.keys(manifestIn(folder)?.specifiers ?? {});
      return names.map((name) => ({ id: `${workspace}\0${name}`, name, workspace }));
    });
  }

  #chainFrom(
    directs: readonly DirectDependency[],
    owningPackage: string,
    via: readonly string[] | undefined,
  ): DependencyChain | undefined {
    const named = directs.find(({ name }) => name === (via?.[0] ?? owningPackage));
    if (named !== undefined) return { direct: named, chain: via ?? [owningPackage] };
    const chains = directs.flatMap((direct) => {
      const chain = this.treeOf(direct).find(({ name }) => name === owningPackage)?.chain;
      return chain === undefined ? [] : { direct, chain };
    });
    return chains.sort((a, b) => a.chain.length - b.chain.length)[0];
  }
}

function labelOf(code: string | undefined, message: string): string {
  const api = deprecationOf(code)?.api;
  const text = firstLine(message);
  return api === undefined
    ? `"${text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH)}…` : text}"`
    : `${api} [${code}]`;
}

const MAX_FILES = 50;
const MAX_SUSPECTS = 12;

/**
 * Guesses which packages caused a failure with none in its stack: the tools that ran, and what the failing files
 * import.
 */
function suspectsOf({ blame, caller, tests = [] }: Failure, { processes }: Observation, root: string): string[] {
  const tools = processes.flatMap(({ script, isLauncher }) =>
    isLauncher ? [] : (packageOfScript(script)?.name ?? []),
  );
  const named = [blame?.filename, caller?.filename, ...tests.map(fileOfTitle)];
  const files = named.flatMap((file) => (file === undefined ? [] : resolve(root, file))).filter(exists);
  const imported = packagesImportedBy(files.length > 0 ? files : filesWith(tests, processes), MAX_FILES);
  return [...new Set([...tools, ...imported])].slice(0, MAX_SUSPECTS);
}

/**
 * If neither a stack nor a title names a file, returns the loaded files that contain the test's name, or else all of
 * them.
 */
function filesWith(tests: readonly string[], processes: Observation['processes']): string[] {
  const loaded = [...new Set(processes.flatMap(({ ownFiles = [] }) => ownFiles))];
  const name = tests[0]?.split(TITLE_SEPARATOR).at(-1);
  const holding = name === undefined ? [] : loaded.filter((file) => readText(file).includes(name));
  return (holding.length > 0 ? holding : loaded).slice(0, MAX_FILES);
}
