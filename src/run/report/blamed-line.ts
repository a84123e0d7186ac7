import { resolve } from 'node:path';
import type { Line } from '../../base/text/line.js';
import { sourceLine } from '../../core/warning/source-line.js';

/** Returns a function that reads a blamed line's source. It opens only scripts, because a report may be untrusted. */
export function blamedLineReader(root: string): (blame: Line | undefined) => string | undefined {
  return (blame) => {
    if (blame === undefined) return undefined;
    const isScript =
      /\.([cm]?[jt]sx?|vue|svelte|astro|coffee)$/.test(blame.filename) || /(^|\/)bin\/[\w-]+$/.test(blame.filename);
    return isScript ? sourceLine({ filename: resolve(root, blame.filename), lineno: blame.lineno }) : undefined;
  };
}
