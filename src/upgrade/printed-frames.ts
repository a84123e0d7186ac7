import { dirname, isAbsolute, resolve } from 'node:path';
import { isInside, toPath } from '../base/packages/paths.js';
import { memoize } from '../base/runtime/memoize.js';
import { exists, foldersUpward } from '../base/runtime/root.js';
import { withoutLoaderHooks } from '../core/warning/blame/site.js';
import { type Frame, writtenFrames } from '../core/warning/stack/frames.js';
import { fileOfTitle } from '../run/report/entry.js';
import type { Observation } from './observe.js';

const MAX_FOLDERS = 50;

/** Finds the files behind printed paths, which a runner makes start from a folder of its own choice. */
export class PrintedPaths {
  readonly #folders: string[];

  constructor({ root, processes, errors }: Observation) {
    this.#folders = [...new Set([...processes.map(({ cwd }) => cwd).reverse(), root])].slice(-MAX_FOLDERS);
    // With Jest's `projects`, that folder is one of those above the test file.
    const testFiles = new Set(
      errors.flatMap(({ tests }) => tests.flatMap((test) => this.find(fileOfTitle(test)) ?? [])),
    );
    const above = [...testFiles].flatMap((file) => foldersUpward(dirname(file)).filter((each) => isInside(each, root)));
    this.#folders = [...new Set([...this.#folders, ...above])].slice(0, 2 * MAX_FOLDERS);
  }

  /** Undefined for a file that is not there. */
  find(printed: string): string | undefined {
    const path = toPath(printed.replace(/\?.*/, ''));
    // Yarn keeps packages in archives.
    if (isAbsolute(path)) return exists(path) || /\.zip[\\/]/.test(path) ? path : undefined;
    return this.#folders.map((folder) => resolve(folder, path)).find(exists);
  }

  /** The frames of the program and its packages, without those of Node, tswarn and hooks on the loader. */
  framesOf(printed: readonly string[]): readonly Frame[] {
    return withoutLoaderHooks(writtenFrames(printed.map(this.#asNodePrints).join('\n'))).filter(
      ({ role }) => role === 'user',
    );
  }

  readonly #asNodePrints = memoize((frame) => {
    const [, head = '', position, parenthesis] = /^(?:async )?(.*)(:\d+:\d+)(\)?)$/.exec(frame) ?? [];
    if (/(^|[( ])node:/.test(head)) return `    at ${frame}`;
    // Vitest puts only a space between the function and the path, and both may hold more.
    const starts = [...head.matchAll(parenthesis ? / \(/g : /^| /g)].map((match) => match.index + match[0].length);
    const file = starts.map((start) => this.find(head.slice(start))).find(Boolean);
    return file === undefined ? '' : `    at ${file}${position}`;
  });
}
