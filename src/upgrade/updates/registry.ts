// What the registry says of a package, as far as the project could install it.

import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { lazy, memoize } from '../../base/runtime/memoize.js';
import { semver } from './libraries.js';
import { NotTried } from './not-tried.js';
import type { PackageManager, Words } from './package-managers.js';
import type { ManagerOutput } from './run-manager.js';

/** How many releases of one major to ask about, for one that can be used. */
const MAX_ASKED_OF_MAJOR = 4;
const QUESTIONS_AT_ONCE = 4;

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
  readonly #minimumAge = lazy(() =>
    this.manager.minimumAge(async (...args) => (await this.ask([this.manager.program, ...args])).stdout.trim()),
  );

  constructor(
    readonly manager: PackageManager,
    /** The versions or ranges of Node that a release has to admit. */
    readonly nodes: readonly string[],
    readonly ask: (command: Words) => Promise<ManagerOutput>,
  ) {}

  /** `specifier` is a name, for its newest release, or `name@version`. */
  readonly release: (specifier: string) => Promise<Release> = memoize(async (specifier) => {
    const { stdout, complaint } = await this.ask(this.manager.info(specifier));
    // A `.cmd` shim may echo its own lines around it.
    const end = Math.max(stdout.lastIndexOf('}'), stdout.lastIndexOf(']')) + 1;
    const json = attempt(`read what the registry says of ${specifier}`, () =>
      JSON.parse(stdout.slice(stdout.search(/^[{[]/m), end)),
    );
    // npm 12 puts it in a list. Yarn 1 wraps it, and exits with 0 whatever happens.
    const release: Release | undefined = json?.type === 'inspect' ? json.data : [json].flat().at(-1);
    if (release?.versions === undefined) throw new NotTried(`The registry gave no answer: ${complaint}`);
    return release;
  });

  /** Newest first, up to the one that is tagged `latest`. */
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

  /** The newest release of each later major that can be used, and before them that of the installed one. Oldest first. */
  async bestOfEachMajor(name: string, installed: string): Promise<Release[]> {
    const majors = [...groupBy(await this.versionsAfter(name, installed), majorLineOf).values()].reverse();
    const best: (Release | undefined)[] = [];
    while (majors.length > 0)
      best.push(
        ...(await Promise.all(majors.splice(0, QUESTIONS_AT_ONCE).map((versions) => this.bestOf(name, versions)))),
      );
    return best.filter((release) => release !== undefined);
  }

  /** The first of these versions that can be used. */
  async bestOf(name: string, versions: readonly string[]): Promise<Release | undefined> {
    const { time = {} } = await this.release(name);
    const newest = Date.now() - (await this.#minimumAge()) * 60_000;
    for (const version of versions
      .filter((each) => !(Date.parse(time[each] ?? '') > newest))
      .slice(0, MAX_ASKED_OF_MAJOR)) {
      const release = await this.release(`${name}@${version}`);
      if (!release.deprecated && this.admitsNodes(release)) return release;
    }
    return undefined;
  }

  admitsNodes({ engines }: Release): boolean {
    const range = semver().validRange(engines?.node) ?? '*';
    // A prerelease fits no plain range, and stands for its release here.
    return this.nodes.every((node) => semver().intersects(node.replace(/-.*/, ''), range));
  }
}

/** The versions that `^` takes for one. Before version 1, that is a minor. */
export function majorLineOf(version: string): string | undefined {
  return /^(0\.)?\d+/.exec(version)?.[0];
}
