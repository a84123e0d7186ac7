import { appendFileSync } from 'node:fs';
import { outlookOf } from '../../base/deprecations/look-up.js';
import { warningsFile } from '../../base/runtime/node-flags.js';
import { printToStderr } from '../../base/runtime/output.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import { clip } from '../../base/text/clip.js';
import { PLAIN } from '../../base/text/colour.js';
import { printable, printableJson } from '../../base/text/printable.js';
import { isTraced } from '../../core/decide/flag-verdict.js';
import { isNodePrinting } from '../../core/hooks/listeners.js';
import type { Emission } from '../../core/warning/emission.js';
import { readField } from '../../core/warning/error-fields.js';
import { sourceLine } from '../../core/warning/source-line.js';
import { isFrameOfStack } from '../../core/warning/stack/stack-text.js';
import { fieldsWhere, fieldValues } from './entry-fields.js';
import { entryMaker } from './entry-maker.js';
import { groupLines, lookFor } from './formats/text.js';

/** Wrapping megabytes of text word by word would stall the program, so the `pretty` format cuts messages here. */
const MAX_PRETTY_LENGTH = 100_000;
const PRINTED_FIELDS = fieldsWhere(({ isPrinted }) => isPrinted);

/**
 * Returns a function that prints each shown warning. It obeys `--no-warnings`, `--redirect-warnings` and
 * `--trace-warnings`.
 */
export function printerFor(format: 'pretty' | 'json', root: string): (emission: Emission) => void {
  const makeEntry = entryMaker(root);
  const file = warningsFile();

  return (emission) => {
    if (!isNodePrinting()) return;
    const stack = isTraced(emission) ? readField(emission.warning, 'stack') : undefined;
    const entry = { ...makeEntry(emission, 'shown'), message: emission.message, detail: emission.options.detail };

    const lines: string[] = [];
    if (format === 'json') {
      const fields = { name: entry.name, code: entry.code, ...fieldValues(PRINTED_FIELDS, (name) => entry[name]) };
      lines.push(
        printableJson({ ...fields, ...outlookOf(entry.code), stack, time: new Date().toISOString(), pid: process.pid }),
      );
    } else {
      const frames = stack?.split('\n').filter(isFrameOfStack) ?? [];
      lines.push(
        ...groupLines(
          {
            ...entry,
            message: clip(entry.message, MAX_PRETTY_LENGTH),
            detail: entry.detail && clip(entry.detail, MAX_PRETTY_LENGTH),
          },
          sourceLine(emission.origin.blame),
          0,
          file ? { paint: PLAIN, width: Infinity } : lookFor(2),
        ),
        ...frames.map(printable),
      );
    }
    write(`${lines.join('\n')}\n`, file);
  };
}

/** If the write throws, `route()` lets Node print the warning. */
function write(text: string, file: string | undefined): void {
  if (file) withRealFs(() => appendFileSync(file, text));
  else printToStderr(text);
}
