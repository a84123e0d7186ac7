// Direct dependencies that are each other's peers can only move together.

import { groupBy } from '../../base/runtime/group-by.js';
import type { Installed } from './dependency-tree.js';
import { semver } from './libraries.js';
import { majorLineOf, type Registry, type Release } from './registry.js';

const MAX_ROUNDS = 5;

/** A release, with those of the project's other dependencies that have to come with it. By name. */
export async function withPeers(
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
