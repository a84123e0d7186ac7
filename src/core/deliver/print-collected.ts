// A collected warning is kept off the run's stderr. A program that looks for it anywhere on the way there still finds it.

import { sourceOf } from '../../base/packages/importers.js';
import { isInside } from '../../base/packages/paths.js';
import { runningTool } from '../../base/packages/tool.js';
import { memoize } from '../../base/runtime/memoize.js';
import { moduleCache } from '../../base/runtime/module-cache.js';
import { warningsFile } from '../../base/runtime/node-flags.js';
import { hasWorkerStderrListener } from '../../base/runtime/worker-stderr.js';
import { isOwnPatch, patchQuietly } from '../hooks/patch.js';

const nodeConsole = process.getBuiltinModule('node:console');
const { error: consoleError } = nodeConsole;

/** Calls the code that prints a warning with this message, if the program could tell that it had not been called. */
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

/** A runner's worker, as Playwright's, may replace `write` only to send its output to the main process. */
const isOfRunner = memoize((source) => {
  const folder = process.send === undefined ? undefined : runningTool()?.folder;
  if (folder === undefined) return false;
  const loaded = Object.keys(moduleCache());
  return loaded.some((file) => isInside(file, folder) && sourceOf(file).includes(source));
});

/**
 * A stub may only pass the text on, as that of Jest's reporter does. There is no telling one from the other, so the
 * stub gets the text, and the stream beneath it drops it.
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
