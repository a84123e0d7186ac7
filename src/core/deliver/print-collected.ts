// A warning that is collected for the summary is normally not printed. But a program that stubs `console.error` or
// `stderr.write`, or reads a worker's stderr, must still receive it.

import { sourceOf } from '../../base/packages/importers.js';
import { isInside } from '../../base/packages/paths.js';
import { runningTool } from '../../base/packages/tool.js';
import { moduleCache } from '../../base/runtime/host.js';
import { memoize } from '../../base/runtime/memoize.js';
import { warningsFile } from '../../base/runtime/node-flags.js';
import { hasWorkerStderrListener } from '../../base/runtime/worker-stderr.js';
import { isOwnPatch, patchQuietly } from '../hooks/patch.js';

const nodeConsole = process.getBuiltinModule('node:console');
const { error: consoleError } = nodeConsole;

/** Calls `print` only if the program could otherwise notice that the warning was not printed. */
export function printCollected(message: string, print: () => void): void {
  if (warningsFile() || hasWorkerStderrListener()) print();
  else if (isStubbed()) withoutOutputOf(message, print);
}

/** Node prints through `console.error`, and depd straight to the stream. */
function isStubbed(): boolean {
  const isConsoleStubbed = nodeConsole.error !== consoleError && !isOwnPatch(nodeConsole, 'error');
  const { write } = process.stderr;
  const isWriteReplaced =
    write !== process.getBuiltinModule('node:stream').Writable.prototype.write && !isOwnPatch(process.stderr, 'write');
  return isConsoleStubbed || (isWriteReplaced && !isOfRunner(String(write)));
}

/**
 * Whether this `write` function belongs to the test runner. Playwright's workers, for example, replace it only to
 * forward output to the main process.
 */
const isOfRunner = memoize((source) => {
  const folder = process.send === undefined ? undefined : runningTool()?.folder;
  if (folder === undefined) return false;
  const loaded = Object.keys(moduleCache());
  return loaded.some((file) => isInside(file, folder) && sourceOf(file).includes(source));
});

/**
 * Calls `print`, so that the stub receives the text, while the underlying stream drops it. A stub may just forward the
 * text, as Jest's reporter does, and then it would be printed twice.
 */
function withoutOutputOf(message: string, print: () => void): void {
  const { stderr } = process;
  const underneath = stderr._write;
  const [firstLine = ''] = message.split('\n', 1);
  const undo = patchQuietly(stderr, '_write', (...args: Parameters<typeof underneath>) => {
    const [chunk, , done] = args;
    return String(chunk).includes(firstLine) ? done() : underneath.apply(stderr, args);
  });
  try {
    print();
  } finally {
    undo();
  }
}
