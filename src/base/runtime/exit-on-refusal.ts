import { isRefusal } from '../text/refusal.js';
import { writeStderr } from './output.js';

/** Runs start-up code. A bad setting stops the process with exit code 2 and the message alone. */
export function exitOnRefusal<Result>(start: () => Result): Result {
  try {
    return start();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    writeStderr(`${error.message}\n`);
    return process.exit(2);
  }
}
