import { appendFileSync } from 'node:fs';
import { isTraced } from '../decide/flag-verdict.js';
import { outlookOf } from '../deprecations/look-up.js';
import { isNodePrinting } from '../hooks/listeners.js';
import { warningsFile } from '../runtime/node-flags.js';
import { printToStderr } from '../runtime/output.js';
import { withRealFs } from '../runtime/real-fs.js';
import { PLAIN } from '../text/colour.js';
import { printable, printableJson } from '../text/printable.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import { sourceLine } from '../warning/source-line.js';
import { entryMaker } from './entry-maker.js';
import { groupLines, lookFor } from './formats/text.js';

/** Prints each shown warning as it happens. It obeys Node's flags for whether, where, and with a stack or not. */
export function printerFor(format: 'pretty' | 'json', root: string): (emission: Emission) => void {
  const makeEntry = entryMaker(root);
  const file = warningsFile();

  return (emission) => {
    if (!isNodePrinting()) return;
    const stack = isTraced(emission) ? readField(emission.warning, 'stack') : undefined;
    const entry = { ...makeEntry(emission, 'shown'), message: emission.message, detail: emission.options.detail };

    const lines: string[] = [];
    if (format === 'json') {
      const { stableMessage, stableFile, traces, onLoad, ofTool, advisory, outcome, count, owners, ...fields } = entry;
      lines.push(printableJson({ ...fields, ...outlookOf(entry.code), stack }));
    } else {
      const frames = stack?.split('\n').filter((line) => line.startsWith('    at ')) ?? [];
      lines.push(
        ...groupLines(
          entry,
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

/** If the write throws, the route has Node print the warning. */
function write(text: string, file: string | undefined): void {
  if (file) withRealFs(() => appendFileSync(file, text));
  else printToStderr(text);
}
