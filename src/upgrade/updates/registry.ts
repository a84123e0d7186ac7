// Asks the registry for the releases of a package that the project could install.

import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { lazy, memoize } from '../../base/runtime/memoize.js';
import { semver } from './libraries.js';
import { packageOfKey } from './overrides.js';
import type { Argv, PackageManager } from './package-managers.js';
import { NotTried } from './plan.js';
import type { ManagerOutput } from './run-manager.js';

/** How many releases of one major version to check, when looking for a usable one. */
const MAX_CHECKED_PER_MAJOR = 4;
const CONCURRENT_QUERIES = 4;

export interface Release {
  readonly version: string;
  readonly versions?: string[] | string;
  readonly 'dist-tags'?: { readonly latest?: string };
  readonly time?: Readonly<Record<string, string>>;
  readonly engines?: { readonly node?: string };
  readonly deprecated?: unknown;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
}

export class Registry {
  /** The package manager's setting for how old a release must be before it is installed, in minutes. */
  readonly #minimumAge = lazy(() =>
    this.manager.minimumAge(async (...args) => {
      const { stdout } = await this.query([this.manager.program, ...args]);
      // The answer is the last line, since pnpm prints its warnings on stdout too.
      return stdout.slice(stdout.trimEnd().lastIndexOf('\n') + 1).trim();
    }),
  );

  constructor(
    readonly manager: PackageManager,
    /** The Node versions or ranges that a release's `engines` must allow. The current Node comes first. */
    readonly nodes: readonly string[],
    /** Runs a command of the package manager. */
    readonly query: (command: Argv) => Promise<ManagerOutput>,
    readonly isOwn: (name: string) => boolean,
  ) {}

  /** `specifier` is a name, for its newest release, or `name@version`. */
  readonly release: (specifier: string) => Promise<Release> = memoize(async (specifier) => {
    const name = packageOfKey(specifier);
    if (this.isOwn(name)) throw new NotTried(`${name} is the project's own code, so no registry is asked about it.`);
    const { stdout, errorLine } = await this.query(this.manager.info(specifier));
    // A `.cmd` shim may echo its own lines around the JSON.
    const end = Math.max(stdout.lastIndexOf('}'), stdout.lastIndexOf(']')) + 1;
    const json = attempt(`read what the registry says of ${specifier}`, () =>
      JSON.parse(stdout.slice(stdout.search(/^[{[]/m), end)),
    );
    // npm 12 puts the release in a list. Yarn 1 wraps it in an object, and exits with 0 whatever happens.
    const release: Release | undefined = json?.type === 'inspect' ? json.data : [json].flat().at(-1);
    if (release?.versions === undefined) throw new NotTried(`The registry gave no answer: ${errorLine}`);
    return release;
  });

  /** Returns the stable versions after `installed`, up to the one tagged `latest`, newest first. */
  async versionsAfter(name: string, installed: string): Promise<string[]> {
    const { versions = [], 'dist-tags': tags } = await this.release(name);
    const { valid, gt, lte, prerelease, compare } = semver();
    const isReleased = (version: string): boolean =>
      prerelease(version) === null && lte(version, valid(tags?.latest) ?? version);
    return [versions]
      .flat()
      .filter((version) => valid(version) === version && gt(version, installed) && isReleased(version))
      .sort(compare)
      .reverse();
  }

  /** Returns the newest usable release of the installed major and of each later one, oldest first. */
  async bestOfEachMajor(name: string, installed: string): Promise<Release[]> {
    const majors = [...groupBy(await this.versionsAfter(name, installed), majorLineOf).values()].reverse();
    const best: (Release | undefined)[] = [];
    while (majors.length > 0)
      best.push(
        ...(await Promise.all(majors.splice(0, CONCURRENT_QUERIES).map((versions) => this.bestOf(name, versions)))),
      );
    return best.filter((release) => release !== undefined);
  }

  /** Returns the first usable release among these versions, which are sorted newest first. */
  async bestOf(name: string, versions: readonly string[]): Promise<Release | undefined> {
    const candidates = await this.#oldEnough(name, versions);
    const releaseAt = (index: number): Promise<Release> => this.release(`${name}@${candidates[index]}`);
    // Once a package has dropped the current Node, all its later releases have too, so find that point by bisection.
    // The first query is for the newest release, which usually ends the search.
    let [start, end] = [0, candidates.length];
    for (let at = 0; start < end; at = Math.floor((start + end) / 2)) {
      if (this.#needsNewerNode(await releaseAt(at))) start = at + 1;
      else end = at;
    }
    for (let at = start; at < Math.min(candidates.length, start + MAX_CHECKED_PER_MAJOR); at++) {
      const release = await releaseAt(at);
      if (!release.deprecated && this.admitsNodes(release)) return release;
    }
    return undefined;
  }

  /** Whether a package manager that is given this range may choose a later release than `version`. */
  async hasLaterWithin(name: string, version: string, range: string): Promise<boolean> {
    const later = await this.#oldEnough(name, await this.versionsAfter(name, version));
    return later.some((each) => semver().satisfies(each, range));
  }

  async #oldEnough(name: string, versions: readonly string[]): Promise<string[]> {
    const { time = {} } = await this.release(name);
    const cutoff = Date.now() - (await this.#minimumAge()) * 60_000;
    return versions.filter((each) => !(Date.parse(time[each] ?? '') > cutoff));
  }

  #needsNewerNode({ engines }: Release): boolean {
    const { intersects, validRange } = semver();
    const [currentNode, range] = [(this.nodes[0] ?? '').replace(/-.*/, ''), validRange(engines?.node) ?? '*'];
    return !intersects(currentNode, range) && intersects(`>${currentNode}`, range);
  }

  admitsNodes({ engines }: Release): boolean {
    const range = semver().validRange(engines?.node) ?? '*';
    // A prerelease of Node satisfies no plain range, so compare it as its final release.
    return this.nodes.every((node) => semver().intersects(node.replace(/-.*/, ''), range));
  }
}

/** Returns the part of a version that `^` keeps fixed: the major, or before 1.0.0 the minor. */
export function majorLineOf(version: string): string | undefined {
  return /^(0\.)?\d+/.exec(version)?.[0];
}
