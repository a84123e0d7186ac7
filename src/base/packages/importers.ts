// Finds the line of the project that imports a package, by reading the source. A static `import` leaves no frame on the
// stack, and a `require` is gone from it by the time a timer fires.

import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { moduleCache } from '../runtime/host.js';
import { memoize } from '../runtime/memoize.js';
import { exists, realPath } from '../runtime/root.js';
import { withRealFs } from '../runtime/stubs.js';
import type { Line } from '../text/line.js';
import { type Import, importsIn } from './imports.js';
import { owningPackageOf } from './owning-package.js';

const MAX_FILES = 2000;
const MAX_FILE_BYTES = 2 ** 21;
const ENDINGS = ['', '.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '/index.js', '/index.ts'];
const IMPORT_WORDS = ['import', 'from', 'require'];
/** How many characters to tokenize after the last word that could begin an import. */
const MAX_IMPORT_LENGTH = 2000;

type ImportLine = Line & { readonly column: number };

let testFile: string | undefined;

/**
 * Sets the file where the search starts. Under a test runner, the main script is the runner's and not the project's.
 */
export function setTestFile(file: string | undefined): void {
  testFile = file;
}

/** Returns the first line of the project that imports a package or a built-in module, in load order. */
export function findImport(name: string, from?: string): ImportLine | undefined {
  return searchFor(`${name}\0${from ?? testFile ?? ''}`);
}

/** The imports of a package or a built-in module in one file. */
export function importsOfName(file: string, name: string): readonly Import[] {
  return importsByName(`${name}\0${file}`);
}

/** Returns the packages that these files import, following relative imports through at most `maxFiles` files. */
export function packagesImportedBy(start: readonly string[], maxFiles: number): string[] {
  const files = new Set(start);
  const names: string[] = [];
  for (const file of files) {
    for (const { specifier } of owningPackageOf(file) === undefined ? importsOf(file, IMPORT_WORDS) : []) {
      const found = specifier[0] === '.' && files.size < maxFiles && resolveFile(resolve(dirname(file), specifier));
      if (found) files.add(found);
      else names.push(...(/^(@[^/]+\/)?\w[^/]*/.exec(specifier)?.slice(0, 1) ?? []));
    }
  }
  return names.filter((name) => !process.getBuiltinModule('node:module').isBuiltin(name));
}

const importsByName = memoize((key) => {
  const [name = '', file = ''] = key.split('\0');
  return importsOf(file, [name]).filter((each) => isOf(name, each));
});

const searchFor = memoize((key): ImportLine | undefined => {
  const [name = '', from] = key.split('\0');
  const seen = new Set<string>();

  const search = (filename: string | undefined): ImportLine | undefined => {
    if (!filename || seen.has(filename) || seen.size >= MAX_FILES || owningPackageOf(filename) !== undefined)
      return undefined;
    seen.add(filename);
    for (const each of importsOf(filename, IMPORT_WORDS)) {
      const { specifier, lineno, start } = each;
      if (isOf(name, each)) return { filename, lineno, column: start.lineno === lineno ? start.column : 1 };
      const found = specifier[0] === '.' ? search(resolveFile(resolve(dirname(filename), specifier))) : undefined;
      if (found !== undefined) return found;
    }
    return undefined;
  };

  return withRealFs(() => {
    for (const file of [from, process.argv[1] && resolveFile(process.argv[1]), ...Object.keys(moduleCache())]) {
      const found = search(file);
      if (found !== undefined) return found;
    }
    return undefined;
  });
});

/** Returns a file's source, or an empty string if it is unreadable or so large that it must be generated. */
export function sourceOf(file: string): string {
  const read = (): string => (statSync(file).size > MAX_FILE_BYTES ? '' : readFileSync(file, 'utf8'));
  return attempt(`read ${file}`, () => withRealFs(read)) ?? '';
}

/** Returns a file's imports. For speed, it tokenizes only up to the last occurrence of any of `words`. */
function importsOf(file: string, words: readonly string[]): Import[] {
  const source = sourceOf(file);
  const last = Math.max(...words.map((word) => source.lastIndexOf(word)));
  return (
    (last >= 0 && attempt(`read the imports of ${file}`, () => importsIn(source, file, last + MAX_IMPORT_LENGTH))) || []
  );
}

function isOf(name: string, { specifier }: Import): boolean {
  return specifier === name || specifier.startsWith(`${name}/`);
}

/**
 * Resolves an import to a real file. In TypeScript `./a.js` can mean `./a.ts`, and `node_modules/.bin` holds symlinks.
 */
function resolveFile(path: string): string | undefined {
  const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/\.([cm]?)js$/, '.$1ts')];
  const found = candidates.find((file) => exists(file) && statSync(file).isFile());
  return found && realPath(found);
}
