// An accepted line follows its text to another file when its old file is gone. In a package, the file does not count.

import { resolve } from 'node:path';
import { exists } from '../../base/runtime/root.js';
import { type BaselineKey, baselineKeyText, classOf } from '../report/identity.js';
import type { Accepted } from './baseline-file.js';

/** The lines that entries allow and nothing has taken, which a warning in another file may take. */
export class Vacancies {
  readonly #entries = new Map<string, Accepted[]>();

  constructor(readonly root: string) {}

  /** `fingerprints` are those of its lines that are free, of which there are `count`. */
  add(entry: Accepted, count: number, fingerprints: readonly string[]): void {
    const { file } = entry;
    if (file === undefined) return;
    // A masked name was never that of a file, so nothing says that its file is gone.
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
