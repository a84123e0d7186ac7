import type { RunTerms } from '../../settings/inherited.js';
import { runMarker } from '../../settings/inherited.js';

/** What a run adds to `NODE_OPTIONS`. `--require`, because `--import` would change how Node loads the main module. */
export function watchFlags({ preloads = [], folder }: RunTerms): string {
  // Yarn takes its own preload out again by a pattern that expects no quotes, unless they are needed.
  const word = (file: string): string => (/[\s"\\]/.test(file) ? `"${file.replace(/["\\]/g, '\\$&')}"` : file);
  return [...preloads.map((file) => `--require ${word(file)}`), runMarker(folder)].join(' ');
}
