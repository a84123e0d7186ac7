import { isUsageError } from '../text/usage-error.js';
import { writeStderr } from './output.js';

/** Runs start-up code. A bad setting stops the process with exit code 2 and the message alone. */
export function exitOnUsageError<Result>(start: () => Result): Result {
  try {
    return start();
  } catch (error) {
    if (!isUsageError(error)) throw error;
    writeStderr(`${error.message}\n`);
    return process.exit(2);
  }
}
