import { resolve } from 'node:path';
import type { Line } from '../../base/text/line.js';
import { sourceLine } from '../../core/warning/source-line.js';

/** Reads blamed lines. A report may come from anywhere, so it opens nothing but scripts. */
export function blamedLineReader(root: string): (blame: Line | undefined) => string | undefined {
  return (blame) => {
    if (blame === undefined) return undefined;
    const isScript =
      /\.([cm]?[jt]sx?|vue|svelte|astro|coffee)$/.test(blame.filename) || /(^|\/)bin\/[\w-]+$/.test(blame.filename);
    return isScript ? sourceLine({ filename: resolve(root, blame.filename), lineno: blame.lineno }) : undefined;
  };
}
