import { posix, sep, win32 } from 'node:path';
import { fileURLToPath } from 'node:url';

type Platform = typeof posix;

const NATIVE: Platform = sep === '/' ? posix : win32;

/**
 * Returns the name of the package that holds a file, from the last `node_modules` in its path. That also works for
 * pnpm.
 */
export function packageOf(file: string, root?: string, platform: Platform = NATIVE): string | undefined {
  // A project that is itself installed somewhere, such as a global command, is still the project.
  const isInRoot = root !== undefined && file.startsWith(root + platform.sep);
  return locatePackage(isInRoot ? file.slice(root.length) : file)?.name;
}

/** Returns the name and directory of the package that holds a file, and the file's path inside it. */
export function locatePackage(file: string): { name: string; folder: string; inner: string } | undefined {
  const match = /^(.*(?:^|[\\/])node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/.][^\\/]*))[\\/](.*)$/s.exec(file);
  if (match === null) return undefined;
  const [, folder = '', name = '', inner = ''] = match;
  return { name: name.replace('\\', '/'), folder, inner };
}

/** Returns a path in the form that rules and reports use: relative to the root, with forward slashes. */
export function fromRoot(file: string, root: string, platform: Platform = NATIVE): string {
  return platform.isAbsolute(file) ? platform.relative(root, file).replaceAll(platform.sep, '/') : file;
}

/**
 * Converts a script's name, which is a URL for an ES module, to a path. Names such as `[eval]` are returned unchanged.
 */
export function toPath(name: string, platform: Platform = NATIVE): string {
  if (!name.startsWith('file:')) return platform.isAbsolute(name) ? platform.normalize(name) : name;
  try {
    return fileURLToPath(name, { windows: platform.sep === '\\' });
  } catch {
    return name;
  }
}

/** Whether a path is a folder, or lies beneath it. */
export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
