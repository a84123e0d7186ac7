// Lets a baseline keep accepting a line whose file name has changed, after a rename, a package update or a new build.

import { posix, resolve } from 'node:path';
import { attempt } from '../../base/runtime/debug.js';
import { exists } from '../../base/runtime/root.js';
import type { Entry } from '../report/entry.js';
import { type BaselineKey, baselineKeyText, classOf, withMaskedFile } from '../report/identity.js';
import { maskPath } from '../report/mask-path.js';
import type { Accepted } from './baseline-file.js';

/**
 * The unused allowances that a line in another file may take. In the project, the entry's file must be gone and the line's
 * text must be the same. In a package, any line of any of its files may take one.
 */
export class MovableAllowances {
  readonly #entries = new Map<string, Accepted[]>();

  constructor(readonly root: string) {}

  /** `count` is the number of the entry's unused allowances, and `fingerprints` are those of their lines. */
  add(entry: Accepted, count: number, fingerprints: readonly string[]): void {
    const { file } = entry;
    if (file === undefined) return;
    // A masked name such as `chunk-<n>.js` never exists on disk, so its absence proves nothing.
    const isGone = (): boolean => !file.includes('<') && !exists(resolve(this.root, file));
    const free = packageIn(file) ? Array<undefined>(count).fill(undefined) : isGone() ? fingerprints : [];
    for (const fingerprint of free) {
      const key = keyOf({ ...entry, name: classOf(entry) }, fingerprint);
      if (!this.#entries.get(key)?.push(entry)) this.#entries.set(key, [entry]);
    }
  }

  take(key: BaselineKey, fingerprint: string | undefined): Accepted | undefined {
    return this.#entries.get(keyOf(key, fingerprint))?.pop();
  }
}

export function isInPackage({ file }: BaselineKey): boolean {
  return packageIn(file) !== undefined;
}

function keyOf(key: BaselineKey, fingerprint: string | undefined): string {
  return baselineKeyText({ ...key, file: packageIn(key.file) ?? fingerprint });
}

function packageIn(file = ''): string | undefined {
  return /^node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];
}

/**
 * Masks the name of each file that git ignores, because that of a built file such as `dist/chunk-BK3b2jBa.js` changes with
 * its content. Git decides only what an update writes, so a checkout without `.git` gives the same result in the gate.
 */
export function withBuiltFilesMasked(groups: readonly Entry[], root: string): readonly Entry[] {
  const names = groups.flatMap(({ stableFile, blame }) => (blame?.package === undefined ? (stableFile ?? []) : []));
  if (names.length === 0) return groups;
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const options = { cwd: root, input: names.join('\0'), encoding: 'utf8', windowsHide: true } as const;
  const output = attempt('ask git', () => spawnSync('git', ['check-ignore', '-z', '--stdin'], options).stdout);
  const ignored = new Set<string | undefined>(output?.split('\0'));
  return groups.map((group) => (ignored.has(group.stableFile) ? withMaskedFile(group) : group));
}

/**
 * Whether a new build has replaced the entry's file with one whose name differs only in its hash. If the whole name is a
 * hash, the entry must also have the fingerprint of the line.
 */
export function isRebuilt(entry: Accepted, fingerprint: string | undefined, root: string): boolean {
  const { file = '', fingerprints } = entry;
  const hasStem = !posix.basename(maskPath(file, false)).startsWith('<n>.');
  return (hasStem || fingerprints.includes(fingerprint ?? '')) && !exists(resolve(root, file));
}
