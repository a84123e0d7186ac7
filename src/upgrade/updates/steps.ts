// The updates to try for one dependency, smallest first.

import { relative, resolve } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { hasWorkspaces } from '../../base/packages/repository.js';
import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { lazy } from '../../base/runtime/memoize.js';
import { foldersUpward } from '../../base/runtime/root.js';
import type { Update } from '../../run/report/upgrade-outcome.js';
import type { Direct, Layout } from './findings.js';
import { NotTried } from './not-tried.js';
import type { Declaration, PackageManager } from './package-managers.js';
import type { ManagerOutput } from './run-manager.js';

const semver = lazy((): typeof import('./semver.js') => require('./semver.js'));

/** A name that no program could take for a flag. */
const NAME = /^(@[\w~][\w.~-]*\/)?[\w~][\w.~-]*$/;
/** How many releases of one major to ask about, for one that admits the Nodes. */
const MAX_ASKED_OF_MAJOR = 3;

export interface Step {
  readonly direct: Direct;
  /** For the package manager, in the folder where the user types. */
  readonly args: readonly string[];
}

export interface Plan extends Pick<Update, 'deprecated' | 'passedOver' | 'overridden'> {
  readonly steps: readonly Step[];
  /** Whether there is no newer release of any package on the way to its findings. */
  readonly isNewest: boolean;
}

interface Release {
  readonly versions?: string[] | string;
  readonly 'dist-tags'?: { readonly latest?: string };
  readonly engines?: { readonly node?: string };
  readonly deprecated?: string;
}

export class Planner {
  constructor(
    readonly project: Layout,
    readonly manager: PackageManager,
    /** The versions or ranges of Node that a release has to admit. */
    readonly nodes: readonly string[],
    /** Runs the package manager with these arguments. */
    readonly ask: (args: string[]) => Promise<ManagerOutput>,
  ) {}

  /** `chain` has the packages on the way to its findings, itself first. */
  async plan(direct: Direct, chain: readonly string[]): Promise<Plan> {
    const folder = resolve(this.project.top, direct.workspace);
    const specifier = String(manifestIn(folder)?.specifiers[direct.name]);
    const [, alias, range = ''] = /^(?:npm:(@?[^@]+)@)?(.*)$/.exec(specifier) ?? [];
    const isRange = semver().validRange(range) !== null || /^[a-z]+$/.test(range);
    if (!isRange && !range.startsWith('catalog:'))
      throw new NotTried(`It comes from ${specifier}, and not from a registry.`);
    const tree = this.project.treeOf(direct);
    const from = semver().valid(tree[0]?.version);
    const name = alias ?? direct.name;
    if (from === null || ![name, ...chain].every((each) => NAME.test(each)))
      throw new NotTried('Its name or its installed version is not valid.');

    const latest = await this.#release(name);
    const newer = newerThan(from, latest);
    let hasNewerBeneath = false;
    for (const each of chain.slice(1)) {
      const installed = tree
        .flatMap((node) => (node.name === each && semver().valid(node.version)) || [])
        .sort(semver().compare)[0];
      // One that the registry lacks, as from git, has no newer release there.
      hasNewerBeneath ||=
        installed !== undefined && newerThan(installed, await this.#release(each).catch(() => ({}))).length > 0;
    }

    const where = this.#declarationOf(direct, folder);
    const isSameMajor = (version: string): boolean => semver().satisfies(version, `^${from}`);
    const sameMajor = await this.#newestAdmitted(name, newer.filter(isSameMajor));
    const newest = await this.#newestAdmitted(
      name,
      newer.filter((version) => !isSameMajor(version)),
    );
    const prefix = /^[\^~]/.exec(range)?.[0] ?? (semver().valid(range) ? '' : '^');
    const install = (version: string): string[] =>
      this.manager.install(alias ? `${direct.name}@npm:${alias}` : name, version, prefix, where);
    const canRefresh =
      hasNewerBeneath || (sameMajor !== undefined && newer.some((version) => semver().satisfies(version, range)));
    const commands = [
      canRefresh && this.manager.refresh(chain, where),
      ...[sameMajor, newest].map((version) => version && install(version)),
    ];
    const [top] = newer;
    const { overrides = [] } = manifestIn(this.project.top) ?? {};
    const overridden = chain.filter((each) =>
      overrides.some((key) => key === each || key.endsWith(`/${each}`) || key.startsWith(`${each}@`)),
    );
    return {
      steps: commands.flatMap((args) => (args ? { direct, args } : [])),
      overridden: overridden.length > 0 ? overridden : undefined,
      isNewest: newer.length === 0 && !hasNewerBeneath,
      deprecated: typeof latest.deprecated === 'string' ? latest.deprecated : undefined,
      passedOver:
        top === undefined || top === (newest ?? sameMajor)
          ? undefined
          : { version: top, engines: String(latest.engines?.node) },
    };
  }

  /** `versions` are newest first. */
  async #newestAdmitted(name: string, versions: readonly string[]): Promise<string | undefined> {
    const majors = groupBy(versions, (version) => semver().major(version));
    for (const version of [...majors.values()].flatMap((same) => same.slice(0, MAX_ASKED_OF_MAJOR))) {
      const range = semver().validRange((await this.#release(`${name}@${version}`)).engines?.node) ?? '*';
      if (this.nodes.every((node) => semver().intersects(node, range))) return version;
    }
    return undefined;
  }

  async #release(specifier: string): Promise<Release> {
    const { stdout, complaint } = await this.ask(this.manager.info(specifier));
    // A `.cmd` shim may echo its own lines around it.
    const text = stdout.slice(stdout.search(/^\{/m), stdout.lastIndexOf('}') + 1);
    const json = attempt(`read what the registry says of ${specifier}`, () => JSON.parse(text));
    // Yarn 1 wraps it, and exits with 0 whatever happens.
    const release: Release | undefined = json?.type === 'inspect' ? json.data : json;
    if (release?.versions === undefined) throw new NotTried(`The registry gave no answer: ${complaint}`);
    return release;
  }

  #declarationOf({ name }: Direct, folder: string): Declaration {
    const { top, cwd } = this.project;
    const isHere = foldersUpward(cwd).find(manifestIn) === folder;
    return {
      folder: isHere ? '' : relative(cwd, folder).replaceAll('\\', '/'),
      isRootOfWorkspaces: folder === top && hasWorkspaces(top),
      isDev: manifestIn(folder)?.dependencies.includes(name) === false,
    };
  }
}

/** Newest first, up to the one that is tagged `latest`. */
function newerThan(installed: string, { versions = [], 'dist-tags': tags }: Release): string[] {
  const { valid, gt, lte, prerelease, compare } = semver();
  const isReleased = (version: string): boolean =>
    prerelease(version) === null && lte(version, valid(tags?.latest) ?? version);
  return [versions]
    .flat()
    .filter((version) => valid(version) === version && gt(version, installed) && isReleased(version))
    .sort(compare)
    .reverse();
}
