// Keeps track of the recorders and assertions that someone may have forgotten to close or to await, so that the end of
// their test, their file or the process can still check them and pass their warnings on.

import { writeStderr } from '../../base/runtime/output.js';
import { printable } from '../../base/text/printable.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { inForce, UNCHECKED_ASSERTION } from '../decide/in-force.js';
import { printWaitingAtExit } from '../deliver/to-node.js';
import { atExit, failProcess } from '../hooks/exit.js';
import { contextScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { firstOfProject } from '../warning/blame/facts.js';
import { findSite } from '../warning/blame/site.js';
import { describePlace } from '../warning/describe.js';
import { readField } from '../warning/error-fields.js';
import { writtenFrames } from '../warning/stack/frames.js';

export interface OpenRecording {
  /** The test whose end closes this recording. If undefined, it is closed at the end of the file or the process. */
  readonly test: Scope | undefined;
  /** For an async assertion: called when its test is over. Returns a promise if the assertion is still running. */
  outlastTest?(): Promise<unknown> | undefined;
  /** Closes a recording that the user's code left open. Returns its failure, if nobody has seen that yet. */
  abandon(): Error | undefined;
}

const open = new Set<OpenRecording>();
let mustFailProcess = false;

/** Registers an open recording. Call the returned function once the user's code has closed or awaited it. */
export function trackRecording(recording: OpenRecording): () => void {
  open.add(recording);
  atExit('close blocks', closeAtExit);
  return () => open.delete(recording);
}

/** The test that the running code belongs to. For a subtest that is the outermost test, since only that one can wait. */
export function owningTest(): Scope | undefined {
  let test = contextScope()?.test;
  while (test?.parent?.test?.isOpen) test = test.parent.test;
  return test?.isOpen ? test : undefined;
}

/** A promise for each assertion that is still running, although its test is over. */
export function unfinishedAssertions(test: Scope): Promise<unknown>[] {
  return [...open].flatMap((recording) => (recording.test === test && recording.outlastTest?.()) || []);
}

/** Closes what a test has left open, or everything if no test is given, innermost first. Returns the failures. */
export function abandonRecordings(test?: Scope): Error[] {
  const left = [...open].filter((recording) => test === undefined || recording.test === test);
  for (const recording of left) open.delete(recording);
  return left.reverse().flatMap((recording) => recording.abandon() ?? []);
}

/** Fails the run, or else the process, for a failure that no test can report. */
export function failRunForAssertion(failure: Error, testName?: string): void {
  const frames = writtenFrames(readField(failure, 'stack') ?? '');
  // A matcher is called by the runner's `expect`, whose line is of no use.
  const site = firstOfProject(frames) ?? findSite(frames, 1);
  const where = `${site ? ` at ${describePlace(site)}` : ''}${testName ? ` in ${testName}` : ''}`;
  const reason = printable(`${UNCHECKED_ASSERTION}${where}: ${reasonOf(failure)}`);
  if (inForce.collector?.fail(reason)) return;
  writeStderr(`tswarn: ${reason}\n`);
  mustFailProcess = true;
  atExit('close blocks', closeAtExit);
}

function closeAtExit(): void {
  if (open.size > 0) printWaitingAtExit();
  for (const failure of abandonRecordings()) failRunForAssertion(failure);
  if (mustFailProcess) failProcess();
}
