// Turns the errors that a run printed into failures, each with the line at fault, and merges those with the same cause.

import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { importsOfName } from '../base/packages/importers.js';
import { manifestIn } from '../base/packages/manifest.js';
import { owningPackageOf } from '../base/packages/owning-package.js';
import { fromRoot, isInside, toPath } from '../base/packages/paths.js';
import { lazy, memoize } from '../base/runtime/memoize.js';
import { exists, foldersUpward } from '../base/runtime/root.js';
import type { Line } from '../base/text/line.js';
import { withoutLoaderHooks } from '../core/warning/blame/site.js';
import { findDependencyChain } from '../core/warning/blame/via.js';
import { type Frame, frameAt, writtenFrames } from '../core/warning/stack/frames.js';
import { parseCall } from '../core/warning/stack/stack-text.js';
import { fileOfTitle } from '../run/report/entry.js';
import { textMasker } from '../run/report/masking.js';
import { type Failure, joinFailures } from '../run/report/upgrade-outcome.js';
import { foldersBeneath } from './folders-beneath.js';
import type { Observation } from './observe.js';
import type { PrintedError } from './printed-error.js';
import type { RemovedApis, Stack } from './removed-apis.js';

export interface SeenFailure extends Failure {
  /** False for an error that was only logged. */
  readonly isCertain: boolean;
  /** Equal for two failures with one cause, also on two versions of Node, whose texts may differ. */
  readonly key: string;
}

export function withoutKey({ key, isCertain, ...failure }: SeenFailure): Failure {
  return failure;
}

/**
 * Matches assertion messages from node:assert, chai, Jest and supertest. A wrong match only affects blame and order.
 */
export const ASSERTION = /^\S*assert|^(Error: )?expect(ed |[(.])/i;

/** Returns one failure for each error of the run. Pass `removed` for a run on the target. */
export function failuresOf(run: Observation, removed?: RemovedApis): SeenFailure[] {
  const pathsFor = printedPathsOf(run);
  const mask = textMasker(run.root);
  const scriptsThat = (passed: boolean): (string | undefined)[] =>
    run.processes
      .filter(({ exitCode }) => exitCode !== undefined && (exitCode === 0) === passed)
      .map(({ script }) => script);
  const [passed, failed] = [new Set(scriptsThat(true)), new Set(scriptsThat(false))];

  return run.errors.flatMap((error) => {
    const paths = pathsFor(error.tests[0]);
    const stacks = stacksOf(error, paths);
    const files = stacks.flatMap(({ frames }) => frames.map(({ filename }) => filename));
    const isOfPassingProgram =
      run.code !== 0 && files.some((file) => passed.has(file)) && !files.some((file) => failed.has(file));
    if (error.kind === 'logged' && isOfPassingProgram) return [];
    const failure = describe(error, stacks, run.root, paths, removed);
    const key = failure.blame ? `${failure.blame.filename}:${failure.blame.lineno}` : mask(failure.message);
    return { ...failure, isCertain: error.kind !== 'logged', key };
  });
}

/**
 * Merges failures that have one cause, such as a hundred tests that fail on one line. The likeliest cause comes first.
 */
export function mergeFailures(failures: readonly SeenFailure[]): SeenFailure[] {
  const rank = ({ code, needsRebuild, blame, message }: SeenFailure): number =>
    code !== undefined || needsRebuild ? 0 : blame === undefined ? 3 : ASSERTION.test(message) ? 2 : 1;
  // The crash reporter repeats a printed crash, but without the line of a syntax error. Drop that duplicate.
  const placed = new Set(failures.filter(({ blame }) => blame).map(({ message }) => message));
  const distinct = failures.filter(({ blame, message, tests }) => blame || tests || !placed.has(message));
  return joinFailures(distinct, ({ key }) => key).sort(
    (a, b) => rank(a) - rank(b) || (b.tests?.length ?? 0) - (a.tests?.length ?? 0),
  );
}

/**
 * Returns the stacks of an error and its causes, innermost first. The importer of a missing module, or the line of a
 * syntax error, is added as the first frame.
 */
function stacksOf({ parts, header, requirer }: PrintedError, paths: PrintedPaths): Stack[] {
  return parts
    .map(({ message, frames: printed }) => {
      const frames = paths.framesOf(printed);
      const file = requirer && paths.find(requirer);
      const name = /Cannot find (?:module|package) '(?:node:)?([^']+)'/.exec(message)?.[1];
      if (file && name) {
        const start = frames.findIndex(({ filename }) => filename === file);
        const line = importsOfName(file, name)[0]?.lineno ?? 1;
        return {
          message,
          frames: start < 0 ? [frameAt({ name: file, line, column: 1 }), ...frames] : frames.slice(start),
        };
      }
      const isAtHeader = header !== undefined && (message.startsWith('SyntaxError') || frames.length === 0);
      return { message, frames: isAtHeader ? [...paths.framesOf([`${header}:1`]), ...frames] : frames };
    })
    .reverse();
}

function describe(
  { addon, tests }: PrintedError,
  stacks: readonly Stack[],
  root: string,
  paths: PrintedPaths,
  removed: RemovedApis | undefined,
): Failure {
  const cause = removed?.causeOf(stacks);
  const stack =
    stacks.find(({ frames }) => frames.includes(cause?.frame as Frame)) ??
    stacks.find(({ frames }) => frames.length > 0) ??
    (stacks.at(-1) as Stack);
  const { frames } = stack;
  const addonPackage = addon && owningPackageOf(join(paths.find(addon) ?? addon, 'any'))?.name;
  const isAtFault = (frame: Frame): boolean =>
    addonPackage
      ? frame.package === addonPackage
      : ASSERTION.test(stack.message) && !stack.message.includes('ifError')
        ? frame.package === undefined
        : true;
  const blamed = cause?.frame ?? frames.find(isAtFault) ?? frames[0];

  const lineOf = (frame: Frame | undefined): Line | undefined =>
    frame && { filename: fromRoot(frame.filename, root), lineno: frame.lineno };
  const all = stacks.flatMap((each) => each.frames);
  const caller = all.slice(all.indexOf(blamed as Frame)).find((frame) => frame.package === undefined);
  const blame = blamed ? { ...(lineOf(blamed) as Line), package: blamed.package } : cause?.use.blame;
  // Prefer what the probe saw in the first run, since it captured a deeper stack.
  const known = cause?.use.blame?.package === blame?.package ? cause?.use : undefined;
  // Add the message of a cause that has no frames, such as a refused connection, since it is often the most useful.
  const inner = stacks[0] === stack || stacks[0]?.frames.length !== 0 ? '' : ` (${stacks[0].message})`;
  return {
    message: stack.message + inner,
    blame,
    package: blame?.package,
    via: known?.via ?? (blamed && findDependencyChain(blamed, frames, caller)?.via),
    caller: lineOf(caller) ?? known?.caller,
    tests: tests.length > 0 ? tests : undefined,
    code: cause?.use.code,
    needsRebuild: addon === undefined ? undefined : true,
  };
}

const WORD_START = /^| /g;
const MAX_FOLDERS = 50;
const MAX_DEPTH = 4;

/** Returns a function that gives the path resolver for the errors of a test, or for errors outside any test. */
function printedPathsOf({ root, processes }: Observation): (test: string | undefined) => PrintedPaths {
  const folders = [...new Set([...processes.map(({ cwd }) => cwd).reverse(), root])].slice(-MAX_FOLDERS);
  const paths = new PrintedPaths(folders);
  const beneath = lazy(() => foldersBeneath(root, MAX_DEPTH));

  // A runner's project can have its own root. Jest prints the test file relative to the top, and Vitest relative to
  // that root.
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

/**
 * Resolves printed paths to files. Runners print them relative to various directories, so each of `folders` is tried.
 */
class PrintedPaths {
  constructor(readonly folders: readonly string[]) {}

  /** Returns undefined if the file does not exist. */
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

  /** Finds an existing file whose path is the end of `text`, starting after any match of `gap`. */
  findAtEnd(text: string, gap: RegExp): string | undefined {
    return [...text.matchAll(gap)].map((match) => this.find(text.slice(match.index + match[0].length))).find(Boolean);
  }

  readonly #asNodePrints = memoize((frame) => {
    const { head, line, column, hasParentheses } = parseCall(frame);
    if (/(^|[( ])node:/.test(head)) return `    at ${frame}`;
    // Vitest separates the function from the path with just a space, and both may contain spaces.
    const file = this.findAtEnd(head, hasParentheses ? / \(/g : WORD_START);
    return file === undefined ? '' : `    at ${file}:${line}:${column}`;
  });
}
