import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { withRealFs } from './real-fs.js';

let root: string | undefined;

/** The folder that paths in rules and reports start from. */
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

/** A folder and each one above it. */
export function foldersUpward(start = workingDirectory()): string[] {
  const folders: string[] = [];
  for (let folder = start; folder !== folders.at(-1); folder = dirname(folder)) folders.push(folder);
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

/** The path behind any links, or the path itself where there is no such file. */
export function realPath(path: string): string {
  try {
    return withRealFs(() => realpathSync(path));
  } catch {
    return path;
  }
}
