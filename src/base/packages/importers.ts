// A static `import` leaves no frame on the stack, and neither does a `require` by the time a timer fires. The line is
// found in the project's source instead.

import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { memoize } from '../runtime/memoize.js';
import { moduleCache } from '../runtime/module-cache.js';
import { withRealFs } from '../runtime/real-fs.js';
import { exists, realPath } from '../runtime/root.js';
import type { Line } from '../text/line.js';
import { holderOf } from './holder.js';
import { type Import, importsIn } from './imports.js';

const MAX_FILES = 2000;
const MAX_FILE_BYTES = 2 ** 21;
const ENDINGS = ['', '.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '/index.js', '/index.ts'];
const IMPORT_WORDS = ['import', 'from', 'require'];
/** How far past the last word that could begin an import a file is read. */
const MAX_IMPORT_LENGTH = 2000;

type ImportLine = Line & { readonly column: number };

let testFile: string | undefined;

/** A runner's own script is the entry, so it has to say where the project's code starts. */
export function setTestFile(file: string | undefined): void {
  testFile = file;
}

/** The first line of the project that imports a package or a built-in module, in the order in which they would load. */
export function findImport(name: string, from?: string): ImportLine | undefined {
  return searchFor(`${name}\0${from ?? testFile ?? ''}`);
}

/** The imports of a package or a built-in module in one file. */
export function importsOfName(file: string, name: string): readonly Import[] {
  return importsByName(`${name}\0${file}`);
}

/** The packages that these files of the project import, directly or through at most so many others, nearest first. */
export function packagesImportedBy(start: readonly string[], maxFiles: number): string[] {
  const files = new Set(start);
  const names: string[] = [];
  for (const file of files) {
    for (const { specifier } of holderOf(file) === undefined ? importsOf(file, IMPORT_WORDS) : []) {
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
    if (!filename || seen.has(filename) || seen.size >= MAX_FILES || holderOf(filename) !== undefined) return undefined;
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

/** Empty for a file that cannot be read, or is too large to be anyone's own writing. */
export function sourceOf(file: string): string {
  const read = (): string => (statSync(file).size > MAX_FILE_BYTES ? '' : readFileSync(file, 'utf8'));
  return attempt(`read ${file}`, () => withRealFs(read)) ?? '';
}

/** A file is read only as far as the last of these words, which is mostly its first few lines. */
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

/** TypeScript imports `./a.js` and means `./a.ts`. A script in `node_modules/.bin` is a link into its package. */
function resolveFile(path: string): string | undefined {
  const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/\.([cm]?)js$/, '.$1ts')];
  const found = candidates.find((file) => exists(file) && statSync(file).isFile());
  return found && realPath(found);
}
