// The patches that a project applies to its packages: with patch-package, or through pnpm's or Yarn's own settings.

import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { memoize } from '../../base/runtime/memoize.js';
import type { Change } from '../../run/report/upgrade-outcome.js';
import { readYaml, semver } from './libraries.js';
import { overridesOf, PNPM_SETTINGS, packageOfKey } from './overrides.js';
import { workspacesOf } from './workspaces.js';

export interface Patch {
  /** The patch file, relative to the top of the project. */
  readonly file: string;
  readonly package: string;
  /** The versions that pnpm or Yarn apply it to. patch-package tries a patch on any version. */
  readonly range?: string | undefined;
  /** Where it is listed in pnpm's settings. */
  readonly entry?: { readonly file: string; readonly keys: readonly string[] };
}

/** A call of patch-package. A trial has to run it itself, since install scripts are turned off. */
export interface Patcher {
  readonly folder: string;
  /** The command line, for a shell. */
  readonly line: string;
  readonly patches: readonly Patch[];
}

const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepare'];

/**
 * Finds the patch-package calls in install scripts. The scripts' other commands are not run, as they may write outside
 * the project.
 */
export const patchersOf: (top: string) => Patcher[] = memoize((top) =>
  [top, ...workspacesOf(top)].flatMap((folder) => {
    const calls = INSTALL_SCRIPTS.flatMap((name) =>
      String(readYaml(join(folder, 'package.json'), ['scripts', name])).split(/&&|\|\||;/),
    ).filter((line) => /patch-package(?![:\w-])/.test(line));
    // The install script may call it indirectly, through another script.
    if (calls.length === 0 && manifestIn(folder)?.specifiers['patch-package']) calls.push('patch-package');
    return calls.flatMap((line) => {
      const directory = resolve(folder, /--patch-dir[= ]["']?([^\s"']+)/.exec(line)?.[1] ?? 'patches');
      const patches = (attempt(`list ${directory}`, () => readdirSync(directory)) ?? [])
        .filter((name) => name.endsWith('.patch'))
        .map((name) => ({ file: fromRoot(join(directory, name), top), package: packageOfPatchFile(name) }));
      return patches.length > 0 ? { folder, line: line.trim(), patches } : [];
    });
  }),
);

export const patchesOf: (top: string) => Patch[] = memoize((top) => [
  ...patchersOf(top).flatMap(({ patches }) => patches),
  ...pnpmPatchesOf(top),
  ...yarnPatchesOf(top),
]);

/** Whether an update has removed the patched package, or has moved it out of the versions that the patch is for. */
export function isOutgrown(patch: Patch, changes: readonly Change[]): boolean {
  const admits = (versions: string | undefined): boolean =>
    versions?.split(' and ').some((version) => !patch.range || semver().satisfies(version, patch.range)) === true;
  return changes.some(({ package: name, from, to }) => name === patch.package && admits(from) && !admits(to));
}

/**
 * Parses a Yarn specifier such as `patch:old@npm%3A1.0.0#~/.yarn/patches/old.patch`. Undefined for any other specifier.
 */
export function parseYarnPatch(specifier: string): { source: string; paths: string[] } | undefined {
  const [, source, paths = ''] = /^patch:@?[^@]+@([^#]+)#([^:]+)/.exec(specifier) ?? [];
  const decode = (text: string): string => attempt('decode a specifier', () => decodeURIComponent(text)) ?? text;
  return source === undefined ? undefined : { source: decode(source), paths: paths.split('&').map(decode) };
}

/** `parent++@scope+name+1.0.0.patch` is for `@scope/name`. */
function packageOfPatchFile(file: string): string {
  const [first = '', second] = (file.split('++').at(-1) ?? '').split('+');
  return first.startsWith('@') ? `${first}/${second}` : first;
}

function pnpmPatchesOf(top: string): Patch[] {
  const tables = [
    { file: 'package.json', keys: ['pnpm', 'patchedDependencies'] },
    { file: PNPM_SETTINGS, keys: ['patchedDependencies'] },
  ];
  return tables.flatMap(({ file, keys }) =>
    Object.entries(readYaml(join(top, file), keys) ?? {}).map(([key, path]) => {
      const name = packageOfKey(key);
      return {
        file: String(path),
        package: name,
        range: key.slice(name.length + 1),
        entry: { file, keys: [...keys, key] },
      };
    }),
  );
}

function yarnPatchesOf(top: string): Patch[] {
  const declared = [top, ...workspacesOf(top)].flatMap((folder) =>
    Object.entries(manifestIn(folder)?.specifiers ?? {}).map(([name, value]) => ({ name, value, folder })),
  );
  return [...declared, ...overridesOf(top).map((each) => ({ ...each, folder: top }))].flatMap(
    ({ name, value, folder }) => {
      const { source = '', paths = [] } = parseYarnPatch(value) ?? {};
      return paths.map((path) => ({
        file: path.startsWith('~/') ? path.slice(2) : fromRoot(resolve(folder, path), top),
        package: name,
        range: source.replace(/^npm:/, ''),
      }));
    },
  );
}
