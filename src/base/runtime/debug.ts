import { debuglog } from 'node:util';
import { printable } from '../text/printable.js';
import { reasonOf } from '../text/refusal.js';
import { writeStderr } from './output.js';

const { enabled } = debuglog('tswarn');

/** Says what tswarn does, under `NODE_DEBUG=tswarn`. Node's own logger would write through the program's stubs. */
export function debug(text: string): void {
  if (enabled) writeStderr(`TSWARN ${process.pid}: ${printable(text)}\n`);
}

/** Runs something that tswarn can do without. A failure gives undefined, and a line under `NODE_DEBUG`. */
export function attempt<Result>(what: string, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    debug(`could not ${what}: ${reasonOf(error)}`);
    return undefined;
  }
}
