import { writeStderr } from '../base/runtime/output.js';
import { formatFindings, lookFor } from '../run/report/formats/text.js';

/** Says what is about to take a while. */
export function announce(text: string): void {
  writeStderr(formatFindings([{ isFailure: false, text }], lookFor(2)));
}
