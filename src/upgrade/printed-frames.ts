import { basename, dirname, isAbsolute, resolve } from 'node:path';
import { manifestIn } from '../base/packages/manifest.js';
import { isInside, toPath } from '../base/packages/paths.js';
import { lazy, memoize } from '../base/runtime/memoize.js';
import { exists, foldersUpward } from '../base/runtime/root.js';
import { withoutLoaderHooks } from '../core/warning/blame/site.js';
import { type Frame, writtenFrames } from '../core/warning/stack/frames.js';
import { fileOfTitle } from '../run/report/entry.js';
import { foldersBeneath } from './folders-beneath.js';
import type { Observation } from './observe.js';

const WORD_START = /^| /g;
const MAX_FOLDERS = 50;
const MAX_DEPTH = 4;

/** Gives the paths for an error of a test with this title, or of none. */
export function printedPathsOf({ root, processes }: Observation): (test: string | undefined) => PrintedPaths {
  const folders = [...new Set([...processes.map(({ cwd }) => cwd).reverse(), root])].slice(-MAX_FOLDERS);
  const paths = new PrintedPaths(folders);
  const beneath = lazy(() => foldersBeneath(root, MAX_DEPTH));

  // A named project has a root of its own. Jest gives the test file from the top, and Vitest from that root.
  const near = memoize((printed) => {
    const file = paths.findAtEnd(printed, WORD_START);
    if (file !== undefined)
      return new PrintedPaths([...folders, ...foldersUpward(dirname(file)).filter((each) => isInside(each, root))]);
    const roots = /\.[cm]?[jt]sx?$/.test(printed)
      ? beneath().filter((each) => new PrintedPaths([each]).findAtEnd(printed, WORD_START))
      : [];
    const words = printed.split(/[| ]+/);
    const named = roots.filter(
      (each) => words.includes(basename(each)) || words.includes(manifestIn(each)?.name ?? '\0'),
    );
    return new PrintedPaths([...(roots.length === 1 ? roots : named), ...folders]);
  });
  return (test) => (test === undefined ? paths : near(fileOfTitle(test)));
}

/** Finds the files behind printed paths, which a runner makes start from a folder of its own choice. */
export class PrintedPaths {
  constructor(readonly folders: readonly string[]) {}

  /** Undefined for a file that is not there. */
  find(printed: string): string | undefined {
    const path = toPath(printed.replace(/\?.*/, ''));
    // Yarn keeps packages in archives.
    if (isAbsolute(path)) return exists(path) || /\.zip[\\/]/.test(path) ? path : undefined;
    return this.folders.map((folder) => resolve(folder, path)).find(exists);
  }

  /** The frames of the program and its packages, without those of Node, tswarn and hooks on the loader. */
  framesOf(printed: readonly string[]): readonly Frame[] {
    return withoutLoaderHooks(writtenFrames(printed.map(this.#asNodePrints).join('\n'))).filter(
      ({ role }) => role === 'user',
    );
  }

  /** The file at the end of a text, which may start after any match of `gap`. */
  findAtEnd(text: string, gap: RegExp): string | undefined {
    return [...text.matchAll(gap)].map((match) => this.find(text.slice(match.index + match[0].length))).find(Boolean);
  }

  readonly #asNodePrints = memoize((frame) => {
    const [, head = '', position, parenthesis] = /^(?:async )?(.*)(:\d+:\d+)(\)?)$/.exec(frame) ?? [];
    if (/(^|[( ])node:/.test(head)) return `    at ${frame}`;
    // Vitest puts only a space between the function and the path, and both may hold more.
    const file = this.findAtEnd(head, parenthesis ? / \(/g : WORD_START);
    return file === undefined ? '' : `    at ${file}${position}`;
  });
}
