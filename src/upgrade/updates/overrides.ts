// Reads the project's `overrides` and `resolutions`, which force versions on transitive dependencies.

import { join } from 'node:path';
import { isRecord } from '../../base/runtime/is-record.js';
import { readYaml } from './libraries.js';

export const PNPM_SETTINGS = 'pnpm-workspace.yaml';

export interface ExistingOverride {
  readonly name: string;
  readonly value: string;
  readonly file: string;
}

const PLACES = [
  ['package.json', ['overrides']],
  ['package.json', ['resolutions']],
  ['package.json', ['pnpm', 'overrides']],
  [PNPM_SETTINGS, ['overrides']],
] as const;

export function overridesOf(top: string): ExistingOverride[] {
  return PLACES.flatMap(([file, keys]) =>
    flatten(readYaml(join(top, file), keys)).map(([key, value]) => ({ name: packageOfKey(key), value, file })),
  );
}

/** npm's overrides may be nested, with `.` for the parent itself. */
function flatten(overrides: unknown, parent = ''): [key: string, value: string][] {
  return Object.entries(isRecord(overrides) ? overrides : {}).flatMap(([key, value]): [string, string][] =>
    isRecord(value) ? flatten(value, key) : [[key === '.' ? parent : key, String(value)]],
  );
}

/** A key may have parents before the name, and a range after it: `a>@scope/b@1` or `a/@scope/b@npm:^1.0.0`. */
export function packageOfKey(key: string): string {
  // Do not split at the `>` of a range, as in `b@>=1`.
  const parts = (key.split(/(?<![@ |:])>/).at(-1) ?? '').split('/');
  const name = (parts.at(-1) ?? '').split('@')[0] ?? '';
  const scope = parts.at(-2);
  return scope?.startsWith('@') ? `${scope}/${name}` : name;
}
