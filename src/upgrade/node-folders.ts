// Where version managers keep the Nodes that they have installed.

import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { readText } from '../base/runtime/root.js';

/**
 * A directory that may contain Node, directly or in `bin`. `version` is set if its version manager names it by version.
 */
export interface NodeFolder {
  readonly folder: string;
  readonly version?: string;
}

export function nodeFolders(env: NodeJS.ProcessEnv): NodeFolder[] {
  const home = homedir();
  const under = (base: string | undefined, path: string): string | undefined => base && join(base, path);
  const data = env.XDG_DATA_HOME || join(home, '.local/share');
  const [roaming, local] = [env.APPDATA, env.LOCALAPPDATA];
  const fnmDefaults = [join(data, 'fnm'), join(home, '.fnm'), join(home, 'Library/Application Support/fnm')];

  /**
   * For each manager: its possible home directories, the path from there to its versions, and from a version to Node.
   */
  const managers: Record<string, [bases: (string | undefined)[], versions: string, inner?: string]> = {
    nvm: [[env.NVM_DIR, join(home, '.nvm'), under(env.XDG_CONFIG_HOME, 'nvm')], 'versions/node'],
    fnm: [[env.FNM_DIR, ...fnmDefaults, under(roaming, 'fnm')], 'node-versions', 'installation'],
    Volta: [[env.VOLTA_HOME, join(home, '.volta'), under(local, 'Volta')], 'tools/image/node'],
    mise: [
      [
        env.MISE_INSTALLS_DIR,
        ...[env.MISE_DATA_DIR, join(data, 'mise'), under(local, 'mise')].map((base) => under(base, 'installs')),
      ],
      'node',
    ],
    asdf: [[env.ASDF_DATA_DIR, join(home, '.asdf')], 'installs/nodejs'],
    n: [[env.N_CACHE_PREFIX, env.N_PREFIX, '/usr/local'], 'n/versions/node'],
    nodenv: [[env.NODENV_ROOT, join(home, '.nodenv')], 'versions'],
    'nvm.fish': [[env.nvm_data, join(data, 'nvm')], '.'],
    'nvm-windows': [[env.NVM_HOME, under(roaming, 'nvm'), under(local, 'nvm')], '.'],
    'nvm-windows 2': [[under(local, 'Author Software/nvm')], 'installs'],
    "GitHub's tool cache": [[env.RUNNER_TOOL_CACHE], 'node', process.arch],
  };
  const managed = Object.values(managers).flatMap(([bases, versions, inner = '.']) =>
    bases.flatMap((base) =>
      namesIn(under(base, versions)).map((version) => ({
        folder: join(base as string, versions, version, inner),
        version,
      })),
    ),
  );
  return [
    ...managed,
    ...condaFolders(env, home),
    ...homebrewFolders(env),
    ...(env.PATH ?? '').split(delimiter).flatMap((folder) => (folder ? { folder } : [])),
  ];
}

/** Homebrew's formulae are named `node` and `node@24`, so the exact version has to be asked for. */
function homebrewFolders({ HOMEBREW_PREFIX }: NodeJS.ProcessEnv): NodeFolder[] {
  return [HOMEBREW_PREFIX, '/opt/homebrew', '/usr/local', '/home/linuxbrew/.linuxbrew'].flatMap((prefix) =>
    namesIn(prefix && join(prefix, 'opt'))
      .filter((name) => /^node(@\d+)?$/.test(name))
      .map((name) => ({ folder: join(prefix as string, 'opt', name) })),
  );
}

/**
 * conda lists its environments in one file, and each environment has a file for each package, named with its version.
 */
function condaFolders({ MAMBA_ROOT_PREFIX, CONDA_PREFIX, CONDA_EXE }: NodeJS.ProcessEnv, home: string): NodeFolder[] {
  const listed = readText(join(home, '.conda/environments.txt')).split(/\r?\n/);
  const roots = [MAMBA_ROOT_PREFIX, CONDA_EXE && join(CONDA_EXE, '../..'), join(home, '.conda')];
  const named = roots.flatMap((root) =>
    root ? namesIn(join(root, 'envs')).map((name) => join(root, 'envs', name)) : [],
  );
  return [CONDA_PREFIX, ...listed, ...named].flatMap((folder) =>
    namesIn(folder && join(folder, 'conda-meta')).flatMap((name) => {
      const version = /^nodejs-([\d.]+)-/.exec(name)?.[1];
      return version === undefined ? [] : { folder: folder as string, version };
    }),
  );
}

function namesIn(folder: string | undefined): string[] {
  return (folder && attempt(`list ${folder}`, () => readdirSync(folder))) || [];
}
