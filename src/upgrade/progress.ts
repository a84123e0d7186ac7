import { formatFindings, lookFor } from '../report/formats/text.js';
import { writeStderr } from '../runtime/output.js';

/** Says what is about to take a while. */
export function announce(text: string): void {
  writeStderr(formatFindings([{ isFailure: false, text }], lookFor(2)));
}
