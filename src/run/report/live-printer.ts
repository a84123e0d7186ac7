import { appendFileSync } from 'node:fs';
import { outlookOf } from '../../base/deprecations/look-up.js';
import { warningsFile } from '../../base/runtime/node-flags.js';
import { printToStderr } from '../../base/runtime/output.js';
import { withRealFs } from '../../base/runtime/real-fs.js';
import { PLAIN } from '../../base/text/colour.js';
import { printable, printableJson } from '../../base/text/printable.js';
import { isTraced } from '../../core/decide/flag-verdict.js';
import { isNodePrinting } from '../../core/hooks/listeners.js';
import type { Emission } from '../../core/warning/emission.js';
import { readField } from '../../core/warning/error-fields.js';
import { sourceLine } from '../../core/warning/source-line.js';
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
      lines.push(
        printableJson({ ...fields, ...outlookOf(entry.code), stack, time: new Date().toISOString(), pid: process.pid }),
      );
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
