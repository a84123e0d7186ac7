// A build that ran before the gate has left files such as `dist/chunk-BK3b2jBa.js`, whose names change with their content.

import { posix, resolve } from 'node:path';
import { attempt } from '../../base/runtime/debug.js';
import { exists } from '../../base/runtime/root.js';
import type { Entry } from '../report/entry.js';
import { withMaskedFile } from '../report/identity.js';
import { maskPath } from '../report/mask-path.js';
import type { Accepted } from './baseline-file.js';

/**
 * The groups as a baseline stores them: with a masked name for each file that git ignores. Only what is written depends
 * on git, so a copy without `.git` gives the same verdict.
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
 * Whether a file that has the same masked name as an entry's has taken that file's place. If nothing of the name is left
 * but the mask, the entry has to know the line's text as well.
 */
export function isRebuilt(entry: Accepted, fingerprint: string | undefined, root: string): boolean {
  const { file = '', fingerprints } = entry;
  const hasStem = !posix.basename(maskPath(file, false)).startsWith('<n>.');
  return (hasStem || fingerprints.includes(fingerprint ?? '')) && !exists(resolve(root, file));
}
