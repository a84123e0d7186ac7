// A static `import` leaves no frame on the stack, and neither does a `require` by the time a timer fires. The line is
// found in the project's source instead.

import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { memoize } from '../runtime/memoize.js';
import { withRealFs } from '../runtime/real-fs.js';
import { exists } from '../runtime/root.js';
import { holderOf } from './holder.js';

const MAX_FILES = 2000;
const MAX_FILE_BYTES = 2 ** 21;
const SPECIFIER = /(?<![\w$.])(?:from\s*|import\s*\(?\s*|require\s*\(\s*)(['"])([^'"\n]+)\1/g;
const ENDINGS = ['', '.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '/index.js', '/index.ts'];

export interface ImportLine {
  readonly filename: string;
  readonly lineno: number;
  readonly column: number;
}

let testFile: string | undefined;

/** A runner's own script is the entry, so it has to say where the project's code starts. */
export function setTestFile(file: string | undefined): void {
  testFile = file;
}

/** The first line of the project that imports a package or a built-in module, in the order in which they would load. */
export function findImport(name: string, from?: string): ImportLine | undefined {
  return searchFor(`${name}\0${from ?? testFile ?? ''}`);
}

/** The line of one file that imports it. */
export function importIn(file: string, name: string): ImportLine | undefined {
  return withRealFs(() => importsOf(file)).find(({ specifier }) => specifier.replace(/^node:/, '') === name);
}

const searchFor = memoize((key): ImportLine | undefined => {
  const [name = '', from] = key.split('\0');
  const seen = new Set<string>();
  const search = (file: string | undefined): ImportLine | undefined => {
    if (!file || seen.has(file) || seen.size >= MAX_FILES || holderOf(file) !== undefined) return undefined;
    seen.add(file);
    for (const { specifier, ...place } of importsOf(file)) {
      const bare = specifier.replace(/^node:/, '');
      if (bare === name || bare.startsWith(`${name}/`)) return place;
      const found = specifier[0] === '.' ? search(resolveFile(resolve(dirname(file), specifier))) : undefined;
      if (found !== undefined) return found;
    }
    return undefined;
  };
  const loaded = Object.keys(Reflect.get(process.getBuiltinModule('node:module'), '_cache') ?? {});
  return withRealFs(() => {
    for (const file of [from, process.argv[1] && resolveFile(process.argv[1]), ...loaded]) {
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

function importsOf(filename: string): (ImportLine & { specifier: string })[] {
  const blank = (comment: string): string => comment.replace(/[^\n]/g, ' ');
  return sourceOf(filename)
    .replace(/^[ \t]*(\/\*[\s\S]*?\*\/|\/\/.*|import type .*)/gm, blank)
    .split('\n')
    .flatMap((line, index) =>
      [...line.matchAll(SPECIFIER)].map((match) => ({
        specifier: match[2] as string,
        filename,
        lineno: index + 1,
        column: match.index + 1,
      })),
    );
}

/** TypeScript imports `./a.js` and means `./a.ts`. */
function resolveFile(path: string): string | undefined {
  const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/\.([cm]?)js$/, '.$1ts')];
  return candidates.find((file) => exists(file) && statSync(file).isFile());
}
