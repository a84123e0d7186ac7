// Asks the registry for a dependency's releases, and plans the steps to try, keeping the project's style of version
// ranges.

import { join, relative, resolve } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { hasWorkspaces } from '../../base/packages/repository.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { foldersUpward } from '../../base/runtime/root.js';
import { compareText } from '../../run/report/entry.js';
import type { Installed } from './dependency-tree.js';
import type { DirectDependency, ProjectLayout } from './findings.js';
import { readYaml, semver } from './libraries.js';
import { overridesOf } from './overrides.js';
import type { Declaration, Override, PackageManager, Wanted } from './package-managers.js';
import { parseYarnPatch, patchesOf } from './patches.js';
import { type Intended, NotTried, type Plan, type Step } from './plan.js';
import { majorLineOf, type Registry, type Release } from './registry.js';

/** Matches a package name that cannot be mistaken for a command-line flag. */
const NAME = /^(@[\w~][\w.~-]*\/)?[\w~][\w.~-]*$/;

/** A direct dependency as package.json declares it. */
interface Declared {
  /** Its name in the registry, which differs for an alias. */
  readonly name: string;
  readonly range: string;
  /** The keys of its catalog entry, if it has one. */
  readonly catalog: readonly string[] | undefined;
}

/** What the registry has for one dependency. */
interface Available {
  readonly latest: Release;
  readonly newer: readonly string[];
  /** The best release of the installed major. */
  readonly sameMajor: Release | undefined;
  /**
   * `transitive`: the transitive dependencies in its findings' chains. `updatable`: those with newer releases.
   * `leaves`: the updatable ones that end a chain.
   */
  readonly transitive: readonly string[];
  readonly updatable: readonly string[];
  readonly leaves: readonly string[];
}

export class Planner {
  constructor(
    readonly project: ProjectLayout,
    readonly manager: PackageManager,
    readonly registry: Registry,
  ) {}

  /** Plans the updates. Each chain leads from the dependency to a package that has a finding. */
  async plan(direct: DirectDependency, chains: readonly (readonly string[])[]): Promise<Plan> {
    const { name, range } = this.#declaredAs(direct);
    if (this.project.isOwn(direct.name))
      throw new NotTried("It is the project's own code. Update its dependencies in its own directory.");
    if (!isRegistryRange(range)) throw new NotTried(`It comes from ${range}, and not from a registry.`);
    const from = semver().valid(this.project.treeOf(direct)[0]?.version);
    const transitive = [...new Set(chains.flatMap((chain) => chain.slice(1)))].filter((each) =>
      this.#isFromRegistry(direct, each),
    );
    if (from === null || ![name, direct.name, ...transitive].every((each) => NAME.test(each)))
      throw new NotTried('Its name or its installed version is not valid.');

    const [latest, newer] = [await this.registry.release(name), await this.registry.versionsAfter(name, from)];
    const releases = await this.registry.bestOfEachMajor(name, from);
    const sameMajor = releases.find(({ version }) => majorLineOf(version) === majorLineOf(from));
    const updatable = await this.#withNewerReleases(direct, transitive);
    const leaves = updatable.filter((each) => chains.some((chain) => chain.at(-1) === each));
    const small = await this.#smallSteps(direct, { latest, newer, sameMajor, transitive, updatable, leaves });
    const majors: Step[] = [];
    for (const release of releases) if (release !== sameMajor) majors.push(await this.#stepTo(direct, release, latest));

    const existingOverrides = this.#overriddenAmong([direct.name, ...transitive]);
    const free = chains.filter(
      (chain) =>
        leaves.includes(chain.at(-1) as string) && !existingOverrides.overridden?.includes(chain.at(-1) as string),
    );
    const isPassedOver = newer.length > 0 && !this.registry.admitsNodes(latest);
    return {
      small,
      majors,
      override: await this.#overrideFor(direct, free),
      ...existingOverrides,
      isNewest: newer.length === 0 && updatable.length === 0,
      deprecated: typeof latest.deprecated === 'string' ? latest.deprecated : undefined,
      passedOver: isPassedOver ? { version: latest.version, engines: String(latest.engines?.node) } : undefined,
    };
  }

  async #smallSteps(
    direct: DirectDependency,
    { latest, newer, sameMajor, transitive, updatable, leaves }: Available,
  ): Promise<Step[]> {
    const { name, range } = this.#declaredAs(direct);
    const where = this.#declarationOf(direct);
    const refresh = (names: readonly string[], intended: readonly Intended[] = []): Step => {
      const command = names.length > 0 ? this.manager.refresh(names, direct.name, where) : undefined;
      return {
        direct,
        commands: command ? [command] : [],
        intended: this.#unlessOverridden(intended),
        isRefresh: true,
      };
    };
    const moveTo = async (release: Release): Promise<Step> => {
      const step = await this.#stepTo(direct, release, latest);
      return { ...step, commands: [...step.commands, ...refresh(updatable).commands] };
    };

    const newLeaves = (await Promise.all(leaves.map((leaf) => this.#bestWithinParents(direct, leaf)))).flat();
    const inRange = await this.registry.bestOf(
      name,
      newer.filter((each) => semver().satisfies(each, range)),
    );
    const steps = [refresh(leaves, newLeaves)];
    // A refresh would take the newest release in the range, even an unsuitable one, so then name the version.
    if (
      inRange &&
      (!this.#canRefresh(direct, direct.name) || (await this.registry.hasLaterWithin(name, inRange.version, range)))
    )
      steps.push(await moveTo(inRange));
    else if (inRange || updatable.length > 0) {
      const own = inRange ? [{ name: direct.name, version: inRange.version }] : [];
      steps.push(refresh([direct.name, ...transitive], [...own, ...newLeaves]));
    }
    if (sameMajor !== undefined && !semver().satisfies(sameMajor.version, range)) steps.push(await moveTo(sameMajor));
    return steps.filter(({ commands }) => commands.length > 0);
  }

  /** Whether a refresh can update this package. pnpm keeps a patched package at the patch's version. */
  #canRefresh(direct: DirectDependency, name: string): boolean {
    if (patchesOf(this.project.top).some((patch) => patch.package === name && patch.entry && patch.range)) return false;
    return this.manager.refresh([direct.name], direct.name, this.#declarationOf(direct)) !== undefined;
  }

  /**
   * Returns the release that a refresh should install. Empty if there is no newer one, or its parents' ranges are
   * unknown.
   */
  async #bestWithinParents(direct: DirectDependency, name: string): Promise<Intended[]> {
    const ranges = this.#rangesOn(direct, name);
    const versions = (await this.#newerThanInstalled(direct, name)).filter(
      (version) => ranges.length > 0 && ranges.every((range) => semver().satisfies(version, range)),
    );
    const release = await this.registry.bestOf(name, versions);
    return release ? [{ name, version: release.version }] : [];
  }

  /**
   * Leaves out packages that the project overrides, since no install can update them. The advice names the override
   * instead.
   */
  #unlessOverridden(intended: readonly Intended[]): Intended[] {
    return intended.filter(({ name }) => this.#overriddenAmong([name]).overridden === undefined);
  }

  /** Returns the ranges with which the dependency and its own dependencies require this package. */
  #rangesOn(direct: DirectDependency, name: string): string[] {
    return this.project.treeOf(direct).flatMap(({ ranges }) => ranges?.[name] ?? []);
  }

  /** Whether a transitive dependency comes from the registry under this name, and not from git or through an alias. */
  #isFromRegistry(direct: DirectDependency, name: string): boolean {
    const ranges = this.#rangesOn(direct, name);
    return !this.project.isOwn(name) && ranges.every((range) => isRegistryRange(range.replace(/^npm:/, '')));
  }

  async #withNewerReleases(direct: DirectDependency, names: readonly string[]): Promise<string[]> {
    const newer = await Promise.all(names.map((name) => this.#newerThanInstalled(direct, name)));
    return names.filter((_, index) => newer[index]?.length);
  }

  async #newerThanInstalled(
    direct: DirectDependency,
    name: string,
    version = this.#oldestOf(direct, name),
  ): Promise<string[]> {
    return version === undefined ? [] : this.registry.versionsAfter(name, version).catch(() => []);
  }

  #oldestOf(direct: DirectDependency, name: string, parent?: string): string | undefined {
    const copies = this.project.treeOf(direct).filter((each) => each.name === name && semver().valid(each.version));
    const own = copies.filter(({ chain }) => chain.at(-2) === parent);
    return (own.length > 0 ? own : copies).map(({ version }) => version).sort(semver().compare)[0];
  }

  async #stepTo(direct: DirectDependency, release: Release, latest: Release): Promise<Step> {
    const where = this.#declarationOf(direct);
    const { catalog } = this.#declaredAs(direct);
    const { settingsFile = '', updateCatalog, install } = this.manager;
    const step = { direct, intended: this.#unlessOverridden([{ name: direct.name, version: release.version }]) };
    if (catalog !== undefined) {
      if (updateCatalog && release.version === latest.version)
        return { ...step, commands: [updateCatalog(direct.name, where)] };
      const { prefix, mustBeExact } = await this.#wanted(direct, release);
      const value = (mustBeExact ? '' : prefix) + release.version;
      return { ...step, edit: { file: settingsFile, keys: catalog, value }, commands: [install] };
    }

    const moving = await withPeers(direct.name, release, this.project.siblingsOf(direct), this.registry);
    const wanted = await Promise.all([...moving].map(([name, each]) => this.#wanted({ ...direct, name }, each)));
    wanted.sort((a, b) => compareText(a.name, b.name));
    return { ...step, commands: [this.manager.add(wanted, where)] };
  }

  async #wanted(direct: DirectDependency, { version }: Release): Promise<Wanted> {
    const { name, range } = this.#declaredAs(direct);
    const prefix = prefixOf(range);
    const mustBeExact = await this.registry.hasLaterWithin(name, version, prefix + version);
    return { name: name === direct.name ? name : `${direct.name}@npm:${name}`, version, prefix, mustBeExact };
  }

  /**
   * Plans an override to the newest release in the same major, for each package with a finding that a refresh cannot
   * update.
   */
  async #overrideFor(direct: DirectDependency, chains: readonly (readonly string[])[]): Promise<Step | undefined> {
    const overrides: Override[] = [];
    for (const [parent = '', name = ''] of chains.map((chain) => chain.slice(-2))) {
      const installed = this.#oldestOf(direct, name, parent) ?? '';
      const versions = await this.#newerThanInstalled(direct, name, installed);
      const release = await this.registry.bestOf(
        name,
        versions.filter((each) => majorLineOf(each) === majorLineOf(installed)),
      );
      const range = this.project.treeOf(direct).find((each) => each.name === parent)?.ranges?.[name];
      // An override is needed if a refresh would not reach this release, or would go past it.
      const needsOverride =
        release !== undefined &&
        (range === undefined ||
          !this.#canRefresh(direct, name) ||
          !semver().satisfies(release.version, range) ||
          (await this.registry.hasLaterWithin(name, release.version, range)));
      if (needsOverride && !overrides.some((each) => each.parent === parent && each.name === name))
        overrides.push({ parent, name, version: release.version });
    }
    return overrides.length === 0
      ? undefined
      : { direct, overrides, intended: overrides, commands: [this.manager.install] };
  }

  #overriddenAmong(names: readonly string[]): Pick<Plan, 'overridden' | 'overriddenIn'> {
    const existing = overridesOf(this.project.top).filter(({ name }) => names.includes(name));
    const file = existing[0]?.file;
    const overridden = names.filter((name) => existing.some((each) => each.name === name && each.file === file));
    return file === undefined ? {} : { overridden, overriddenIn: file };
  }

  #declaredAs({ name, workspace }: DirectDependency): Declared {
    const { top } = this.project;
    const specifier = String(manifestIn(resolve(top, workspace))?.specifiers[name]);
    const own = parseYarnPatch(specifier)?.source ?? specifier;
    const [, catalogName] = /^catalog:(.*)$/.exec(own) ?? [];
    const file = join(top, this.manager.settingsFile ?? '');
    const places =
      catalogName === undefined
        ? []
        : [
            ...(/^(default)?$/.test(catalogName) ? [['catalog', name]] : []),
            ['catalogs', catalogName || 'default', name],
          ];
    const catalog = places.find((keys) => readYaml(file, keys) !== undefined);
    // In Yarn, `npm:` may also come before a plain range.
    const [, alias = name, range = ''] =
      /^(?:npm:(?:(@?[^@]+)@)?)?(.*)$/.exec(catalog ? String(readYaml(file, catalog)) : own) ?? [];
    return { name: alias, range, catalog };
  }

  #declarationOf({ name, workspace }: DirectDependency): Declaration {
    const { top, cwd } = this.project;
    const folder = resolve(top, workspace);
    const isHere = foldersUpward(cwd).find(manifestIn) === folder;
    return {
      folder: isHere ? '' : relative(cwd, folder).replaceAll('\\', '/'),
      isRootOfWorkspaces: folder === top && hasWorkspaces(top),
      isWorkspace: folder !== top,
      isDev: manifestIn(folder)?.devDependencies.includes(name) === true,
    };
  }
}

/** Whether a specifier is a version range, or a tag such as `latest`. */
function isRegistryRange(range: string): boolean {
  return semver().validRange(range) !== null || /^[a-z]+$/.test(range);
}

function prefixOf(range: string): string {
  return /^[\^~]/.exec(range)?.[0] ?? (semver().valid(range) ? '' : '^');
}

const MAX_ROUNDS = 5;

/**
 * Returns a release, with updates for the project's other dependencies whose peer ranges require updating them
 * together.
 */
async function withPeers(
  name: string,
  release: Release,
  installed: ReadonlyMap<string, Installed>,
  registry: Registry,
): Promise<Map<string, Release>> {
  const moving = new Map([[name, release]]);
  const fits = (other: string, version: string, peers: Release['peerDependencies'] = {}): boolean =>
    [...moving].every(
      ([each, { version: its, peerDependencies }]) =>
        admits(peerDependencies?.[other], version) && admits(peers[each], its),
    );

  for (let round = 0, size = 0; round < MAX_ROUNDS && size < moving.size; round++) {
    size = moving.size;
    for (const [other, { version, peers }] of installed) {
      if (moving.has(other) || semver().valid(version) === null || fits(other, version, peers)) continue;
      const wanted = (await registry.versionsAfter(other, version)).filter((each) => fits(other, each));
      const releases = await Promise.all(
        [...groupBy(wanted, majorLineOf).values()].map((versions) => registry.bestOf(other, versions)),
      );
      const found = releases.findLast((each) => each && fits(other, each.version, each.peerDependencies));
      if (found !== undefined) moving.set(other, found);
    }
  }
  return moving;
}

function admits(range: string | undefined, version: string): boolean {
  return semver().validRange(range) === null || semver().satisfies(version, range ?? '*');
}
