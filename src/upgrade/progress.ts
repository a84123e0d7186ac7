import { writeStderr } from '../base/runtime/output.js';
import { formatRemarks, lookFor } from '../run/report/formats/text.js';

/** Says what is about to take a while. */
export function announce(text: string): void {
  writeStderr(formatRemarks([{ isFailure: false, text }], lookFor(2)));
}
