import { type RunTerms, runMarker } from '../../settings/inherited.js';

export const PERMISSION_FLAGS: readonly string[] = ['--permission', '--experimental-permission'];

/** What a run adds to `NODE_OPTIONS`. `--require`, because `--import` would change how Node loads the main module. */
export function watchFlags({ preloads = [], folder }: RunTerms): string {
  // Yarn takes its own preload out again by a pattern that expects no quotes, unless they are needed.
  const word = (file: string): string => (/[\s"\\]/.test(file) ? `"${file.replace(/["\\]/g, '\\$&')}"` : file);
  return [...preloads.map((file) => `--require ${word(file)}`), runMarker(folder)].join(' ');
}

/**
 * The flags for a Node that may be under the permission model, where `--require` of a file that it may not read would
 * crash it. A `data:` URL needs no permission, so the process itself finds out whether it can load the preload.
 * The price is that Node then starts its main module through the ES loader, where promises run before ticks.
 */
export function cautiousWatchFlags({ preloads = [], folder }: RunTerms): string {
  const program = [
    "import { createRequire } from 'node:module';",
    "if (['fs.read', 'fs.write'].every((right) => process.permission?.has(right) ?? true))",
    `for (const file of ${JSON.stringify(preloads)}) createRequire(file)(file);`,
  ].join(' ');
  return `--import=data:text/javascript,${encodeURIComponent(program)} ${runMarker(folder)}`;
}
