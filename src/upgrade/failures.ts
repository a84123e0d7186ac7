// From the errors that a run has printed to its failures: each with the line at fault, and one for each cause.

import { join } from 'node:path';
import { holderOf } from '../base/packages/holder.js';
import { importsOfName } from '../base/packages/importers.js';
import { fromRoot } from '../base/packages/paths.js';
import type { Line } from '../base/text/line.js';
import { findWay } from '../core/warning/blame/via.js';
import { type Frame, frameAt } from '../core/warning/stack/frames.js';
import { textMasker } from '../run/report/masking.js';
import { type Failure, joinFailures } from '../run/report/upgrade-outcome.js';
import type { Observation } from './observe.js';
import type { PrintedError } from './printed-error.js';
import { type PrintedPaths, printedPathsOf } from './printed-frames.js';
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

/** The start of what node:assert, chai, Jest and supertest say. A wrong guess only moves the blame, or the order. */
export const ASSERTION = /^\S*assert|^(Error: )?expect(ed |[(.])/i;

/** One for each error. `removed` is given for a run on the target. */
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

/** A hundred tests with one cause are one failure. The likeliest cause comes first. */
export function mergeFailures(failures: readonly SeenFailure[]): SeenFailure[] {
  const rank = ({ code, needsRebuild, blame, message }: SeenFailure): number =>
    code !== undefined || needsRebuild ? 0 : blame === undefined ? 3 : ASSERTION.test(message) ? 2 : 1;
  // A process tells of its own crash too, without the line that only Node can put above a syntax error.
  const placed = new Set(failures.filter(({ blame }) => blame).map(({ message }) => message));
  const distinct = failures.filter(({ blame, message, tests }) => blame || tests || !placed.has(message));
  return joinFailures(distinct, ({ key }) => key).sort(
    (a, b) => rank(a) - rank(b) || (b.tests?.length ?? 0) - (a.tests?.length ?? 0),
  );
}

/** The innermost cause first. Where the error names a better place than its stack does, that leads the frames. */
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
  const addonPackage = addon && holderOf(join(paths.find(addon) ?? addon, 'any'))?.name;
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
  // The first run has had a deeper stack.
  const known = cause?.use.blame?.package === blame?.package ? cause?.use : undefined;
  // A cause that has no line of its own, such as a refused connection, still says the most.
  const inner = stacks[0] === stack || stacks[0]?.frames.length !== 0 ? '' : ` (${stacks[0].message})`;
  return {
    message: stack.message + inner,
    blame,
    package: blame?.package,
    via: known?.via ?? (blamed && findWay(blamed, frames, caller)?.via),
    caller: lineOf(caller) ?? known?.caller,
    tests: tests.length > 0 ? tests : undefined,
    code: cause?.use.code,
    needsRebuild: addon === undefined ? undefined : true,
  };
}
