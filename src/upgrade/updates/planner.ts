// Asks the registry what there is for one dependency, and writes each update as the project writes its dependencies.

import { join, relative, resolve } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { hasWorkspaces } from '../../base/packages/repository.js';
import { foldersUpward } from '../../base/runtime/root.js';
import { escapeRegExp } from '../../base/text/escape-regexp.js';
import { compareText } from '../../run/report/entry.js';
import type { Direct, Layout } from './findings.js';
import { readYaml, semver } from './libraries.js';
import { NotTried } from './not-tried.js';
import type { Declaration, Override, PackageManager, Wanted, Words } from './package-managers.js';
import { withPeers } from './peers.js';
import type { Plan, Step } from './plan.js';
import { majorLineOf, type Registry, type Release } from './registry.js';

/** A name that no program could take for a flag. */
const NAME = /^(@[\w~][\w.~-]*\/)?[\w~][\w.~-]*$/;

/** A direct dependency, as the project asks for it. */
interface Written {
  /** Its name in the registry, which for an alias is another. */
  readonly name: string;
  readonly range: string;
  /** The keys of its catalog entry, if it has one. */
  readonly catalog: readonly string[] | undefined;
}

export class Planner {
  constructor(
    readonly project: Layout,
    readonly manager: PackageManager,
    readonly registry: Registry,
  ) {}

  /** Each chain has the packages from the dependency down to one that has a finding. */
  async plan(direct: Direct, chains: readonly (readonly string[])[]): Promise<Plan> {
    const { name, range } = this.#writtenOf(direct);
    if (semver().validRange(range) === null && !/^[a-z]+$/.test(range))
      throw new NotTried(`It comes from ${range}, and not from a registry.`);
    const from = semver().valid(this.project.treeOf(direct)[0]?.version);
    const beneath = [...new Set(chains.flatMap((chain) => chain.slice(1)))];
    if (from === null || ![name, direct.name, ...beneath].every((each) => NAME.test(each)))
      throw new NotTried('Its name or its installed version is not valid.');

    const [latest, newer] = [await this.registry.release(name), await this.registry.versionsAfter(name, from)];
    const releases = await this.registry.bestOfEachMajor(name, from);
    const sameMajor = releases.find(({ version }) => majorLineOf(version) === majorLineOf(from));
    const movable = await this.#withNewerReleases(direct, beneath);
    const leaves = movable.filter((each) => chains.some((chain) => chain.at(-1) === each));
    const where = this.#declarationOf(direct);
    const refresh = (names: readonly string[]): Words[] => {
      const command = names.length > 0 ? this.manager.refresh(names, direct.name, where) : undefined;
      return command === undefined ? [] : [command];
    };

    const hasNewerInRange = sameMajor !== undefined && newer.some((version) => semver().satisfies(version, range));
    const small: Step[] = [
      { direct, commands: refresh(leaves) },
      { direct, commands: hasNewerInRange || movable.length > 0 ? refresh([direct.name, ...beneath]) : [] },
    ];
    if (sameMajor !== undefined && !semver().satisfies(sameMajor.version, range)) {
      const step = await this.#stepTo(direct, sameMajor, latest);
      small.push({ ...step, commands: [...step.commands, ...refresh(movable)] });
    }
    const majors: Step[] = [];
    for (const release of releases) if (release !== sameMajor) majors.push(await this.#stepTo(direct, release, latest));

    const held = this.#overriddenAmong([direct.name, ...beneath]);
    const free = chains.filter(
      (chain) => leaves.includes(chain.at(-1) as string) && !held.overridden?.includes(chain.at(-1) as string),
    );
    const isPassedOver = newer.length > 0 && !this.registry.admitsNodes(latest);
    return {
      small: small.filter(({ commands }) => commands.length > 0),
      majors,
      override: await this.#overrideFor(direct, free),
      ...held,
      isNewest: newer.length === 0 && movable.length === 0,
      deprecated: typeof latest.deprecated === 'string' ? latest.deprecated : undefined,
      passedOver: isPassedOver ? { version: latest.version, engines: String(latest.engines?.node) } : undefined,
    };
  }

  /** One that the registry lacks, as from git, has no newer release there. */
  async #withNewerReleases(direct: Direct, names: readonly string[]): Promise<string[]> {
    const newer = await Promise.all(names.map((name) => this.#newerThanInstalled(direct, name)));
    return names.filter((_, index) => newer[index]?.length);
  }

  async #newerThanInstalled(direct: Direct, name: string, version = this.#oldestOf(direct, name)): Promise<string[]> {
    return version === undefined ? [] : this.registry.versionsAfter(name, version).catch(() => []);
  }

  #oldestOf(direct: Direct, name: string, parent?: string): string | undefined {
    const copies = this.project.treeOf(direct).filter((each) => each.name === name && semver().valid(each.version));
    const own = copies.filter(({ chain }) => chain.at(-2) === parent);
    return (own.length > 0 ? own : copies).map(({ version }) => version).sort(semver().compare)[0];
  }

  async #stepTo(direct: Direct, release: Release, latest: Release): Promise<Step> {
    const where = this.#declarationOf(direct);
    const { range, catalog } = this.#writtenOf(direct);
    const { settingsFile = '', updateCatalog, install } = this.manager;
    if (catalog !== undefined) {
      if (updateCatalog && release.version === latest.version)
        return { direct, commands: [updateCatalog(direct.name, where)] };
      return {
        direct,
        edit: { file: settingsFile, keys: catalog, value: prefixOf(range) + release.version },
        commands: [install],
      };
    }

    const moving = await withPeers(direct.name, release, this.project.siblingsOf(direct), this.registry);
    const wanted = [...moving].map(([each, { version }]): Wanted => {
      const written = this.#writtenOf({ ...direct, name: each });
      return {
        name: written.name === each ? each : `${each}@npm:${written.name}`,
        version,
        prefix: prefixOf(written.range),
      };
    });
    return {
      direct,
      commands: [
        this.manager.add(
          wanted.sort((a, b) => compareText(a.name, b.name)),
          where,
        ),
      ],
    };
  }

  /** For each guilty package, the newest release of its own major, where its parent's range does not admit that. */
  async #overrideFor(direct: Direct, chains: readonly (readonly string[])[]): Promise<Step | undefined> {
    const overrides: Override[] = [];
    for (const [parent = '', name = ''] of chains.map((chain) => chain.slice(-2))) {
      const installed = this.#oldestOf(direct, name, parent) ?? '';
      const versions = await this.#newerThanInstalled(direct, name, installed);
      const release = await this.registry.bestOf(
        name,
        versions.filter((each) => majorLineOf(each) === majorLineOf(installed)),
      );
      const range = this.project.treeOf(direct).find((each) => each.name === parent)?.ranges?.[name];
      const isHeld = release !== undefined && !(range !== undefined && semver().satisfies(release.version, range));
      if (isHeld && !overrides.some((each) => each.parent === parent && each.name === name))
        overrides.push({ parent, name, version: release.version });
    }
    return overrides.length === 0 ? undefined : { direct, overrides, commands: [this.manager.install] };
  }

  #overriddenAmong(names: readonly string[]): Pick<Plan, 'overridden' | 'overriddenIn'> {
    const { top } = this.project;
    const { settingsFile } = this.manager;
    const inSettings = settingsFile && readYaml(join(top, settingsFile), ['overrides']);
    for (const [file, keys] of [
      ['package.json', manifestIn(top)?.overrides ?? []],
      [settingsFile, Object.keys(inSettings || {})],
    ] as const) {
      // A key may name parents too, as in `a>b@1` and `**/a/b`.
      const overridden = names.filter((name) =>
        keys.some((key) => new RegExp(`(^|[/>])${escapeRegExp(name)}(@[^/]*)?$`).test(key)),
      );
      if (overridden.length > 0) return { overridden, overriddenIn: file };
    }
    return {};
  }

  #writtenOf({ name, workspace }: Direct): Written {
    const { top } = this.project;
    const own = String(manifestIn(resolve(top, workspace))?.specifiers[name]);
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
    // In Yarn, `npm:` may also stand before a plain range.
    const [, alias = name, range = ''] =
      /^(?:npm:(?:(@?[^@]+)@)?)?(.*)$/.exec(catalog ? String(readYaml(file, catalog)) : own) ?? [];
    return { name: alias, range, catalog };
  }

  #declarationOf({ name, workspace }: Direct): Declaration {
    const { top, cwd } = this.project;
    const folder = resolve(top, workspace);
    const isHere = foldersUpward(cwd).find(manifestIn) === folder;
    return {
      folder: isHere ? '' : relative(cwd, folder).replaceAll('\\', '/'),
      isRootOfWorkspaces: folder === top && hasWorkspaces(top),
      isDev: manifestIn(folder)?.devDependencies.includes(name) === true,
    };
  }
}

function prefixOf(range: string): string {
  return /^[\^~]/.exec(range)?.[0] ?? (semver().valid(range) ? '' : '^');
}
