import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { attempt } from './debug.js';
import { withRealFs } from './stubs.js';

/** The limit on Linux. A longer path is a `data:` URL, or a name that a program gave to a script. */
export const MAX_PATH_LENGTH = 4096;

let root: string | undefined;

/** The directory that paths in rules and reports are relative to. */
export function projectRoot(): string {
  root ??= nearestPackageFolder() ?? workingDirectory();
  return root;
}

export function setProjectRoot(folder: string | undefined): void {
  root = folder;
}

export function nearestPackageFolder(): string | undefined {
  return foldersUpward().find((folder) => exists(join(folder, 'package.json')));
}

/** Returns a directory and all its ancestors, nearest first. */
export function foldersUpward(start = workingDirectory()): string[] {
  const folders: string[] = [];
  // A script can have a name of any length, and each directory in it would cost a file system call.
  const deepest = start.length > MAX_PATH_LENGTH ? dirname(start.slice(0, MAX_PATH_LENGTH)) : start;
  for (let folder = deepest; folder !== folders.at(-1); folder = dirname(folder)) folders.push(folder);
  return folders;
}

/** `process.cwd()` throws once the folder has been deleted. */
export function workingDirectory(): string {
  try {
    return process.cwd();
  } catch {
    return process.env.PWD ?? parse(process.execPath).root;
  }
}

/** Under the permission model, `existsSync` throws for a path that may not be read. */
export function exists(path: string): boolean {
  try {
    return withRealFs(() => existsSync(path));
  } catch {
    return false;
  }
}

/** Resolves symlinks, or returns the path unchanged if the file does not exist. */
export function realPath(path: string): string {
  try {
    return withRealFs(() => realpathSync(path));
  } catch {
    return path;
  }
}

/** Reads a file, bypassing any stubs on `node:fs`. Returns an empty string if it is missing or unreadable. */
export function readText(file: string): string {
  return attempt(`read ${file}`, () => withRealFs(() => readFileSync(file, 'utf8'))) ?? '';
}
