// Finds the target Node of `tswarn upgrade` among those that are already installed on this machine.

import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { majorOf } from '../base/deprecations/deprecation.js';
import { attempt } from '../base/runtime/debug.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import { nodeFolders } from './node-folders.js';

export interface InstalledNode {
  /** The binary itself, behind any shim. */
  readonly path: string;
  readonly version: string;
  readonly major: number;
}

const BINARY = process.platform === 'win32' ? 'node.exe' : 'node';
const QUESTION = 'JSON.stringify({ path: process.execPath, version: process.versions.node })';

/** Finds the newest installed Node that matches a version such as `26` or `26.1`. It downloads nothing. */
export function findNode(wanted: string): InstalledNode {
  const found = nodeFolders(process.env)
    .filter(({ version }) => version === undefined || isOfVersion(version, wanted))
    .flatMap(({ folder }) => askNodeIn(folder) ?? [])
    .filter(({ version }) => isOfVersion(version, wanted));
  const [newest] = found.sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }));
  if (newest !== undefined) return newest;
  const name = numbersOf(wanted).join('.');
  throw usageError(
    `cannot find Node ${name}`,
    'It is not on PATH, nor where nvm, fnm, Volta, mise, asdf, n, nodenv, Homebrew or conda keep theirs. tswarn downloads nothing.',
    `Install it, as with "nvm install ${name}" or "fnm install ${name}", or give its path with --node.`,
  );
}

/**
 * Returns the Node at a path, which may also be its directory. It must match the version `wanted`, if that is given.
 */
export function nodeAt(path: string, wanted: string | undefined): InstalledNode {
  const node = askNode(resolve(path)) ?? askNodeIn(resolve(path));
  const subject = `bad value for --node: ${quote(path)}`;
  if (node === undefined) throw usageError(subject, 'No Node runs from there.', `Give the path of the file ${BINARY}.`);
  if (wanted === undefined || isOfVersion(node.version, wanted)) return node;
  throw usageError(subject, `That is Node ${node.version}, and not ${wanted}.`, 'Give just one of the two.');
}

function askNodeIn(folder: string): InstalledNode | undefined {
  return askNode(join(folder, 'bin', BINARY)) ?? askNode(join(folder, BINARY));
}

function askNode(file: string): InstalledNode | undefined {
  return attempt(`ask ${file} for its version`, () => {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
    // Extra certificates take a third of Node's start-up time, and this Node may reject the current options.
    const env = {
      ...process.env,
      NODE_OPTIONS: undefined,
      NODE_EXTRA_CA_CERTS: undefined,
      TSWARN_INHERITED: undefined,
    };
    const node: InstalledNode = JSON.parse(
      spawnSync(file, ['-p', QUESTION], { env, encoding: 'utf8', timeout: 30_000 }).stdout,
    );
    return { ...node, major: majorOf(node.version.replace(/-.*/, '')) as number };
  });
}

function isOfVersion(version: string, wanted: string): boolean {
  return numbersOf(wanted).every((number, index) => numbersOf(version)[index] === number);
}

function numbersOf(version: string): string[] {
  return /\d+(\.\d+)*/.exec(version)?.[0].split('.') ?? [];
}
