import { lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { exists } from '../base/runtime/root.js';
import type { InstalledNode } from './find-node.js';

/** The environment in which `node` is the target. `folder` is a temporary one, for a link. */
export function environmentFor(target: InstalledNode, env: NodeJS.ProcessEnv, folder: string): NodeJS.ProcessEnv {
  const pathName = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const path = env[pathName] ?? '';
  // npm tells its scripts which Node it runs on.
  const fromNpm = ['NODE', 'npm_node_execpath'].filter((name) => env[name]).map((name) => [name, target.path]);
  return {
    ...env,
    ...Object.fromEntries(fromNpm),
    [pathName]: `${binFolderFor(target, path, folder)}${delimiter}${path}`,
  };
}

/** The target's own folder would also bring its npm, and in conda much more. But on Windows a link takes privileges. */
function binFolderFor(target: InstalledNode, path: string, folder: string): string {
  if (process.platform === 'win32') return dirname(target.path);
  const bin = join(folder, 'bin');
  mkdirSync(bin);
  symlinkSync(target.path, join(bin, 'node'));
  // Some scripts look for these beside node. A script, as against a link, may go by its own folder.
  for (const name of ['npm', 'npx']) {
    const found = path
      .split(delimiter)
      .map((each) => join(each, name))
      .find(exists);
    if (found?.startsWith('/') && lstatSync(found).isSymbolicLink()) symlinkSync(found, join(bin, name));
  }
  return bin;
}
