import { debuglog } from 'node:util';
import { printable } from '../text/printable.js';
import { reasonOf } from '../text/usage-error.js';
import { writeStderr } from './output.js';

const { enabled } = debuglog('tswarn');

/**
 * Logs under `NODE_DEBUG=tswarn`. It writes directly, because Node's `debuglog` would go through the program's stubs.
 */
export function debug(text: string): void {
  if (enabled) writeStderr(`TSWARN ${process.pid}: ${printable(text)}\n`);
}

/** Runs an optional step. If it throws, this logs the error under `NODE_DEBUG` and returns undefined. */
export function attempt<Result>(what: string, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    debug(`could not ${what}: ${reasonOf(error)}`);
    return undefined;
  }
}
