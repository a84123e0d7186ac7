import { flagValues } from '../../base/runtime/node-flags.js';
import { readText } from '../../base/runtime/root.js';
import { original } from '../../base/runtime/shared-state.js';
import { type RunTerms, runMarker } from '../../settings/inherited.js';

export const PERMISSION_FLAGS: readonly string[] = ['--permission', '--experimental-permission'];

/**
 * Returns what a run adds to `NODE_OPTIONS`. It uses `--require`, because `--import` changes how Node loads the main
 * module.
 */
export function watchFlags({ preloads = [], folder }: RunTerms): string {
  // Quote a path only if it needs it, because Yarn removes its own preload with a pattern that expects that.
  const word = (file: string): string => (/[\s"\\]/.test(file) ? `"${file.replace(/["\\]/g, '\\$&')}"` : file);
  return [...preloads.map((file) => `--require ${word(file)}`), runMarker(folder)].join(' ');
}

/**
 * Returns the flags for a Node that may be under the permission model, where `--require` of an unreadable file would
 * crash. A `data:` URL needs no permission, and its code checks whether it may load the preload. The drawback is that
 * Node then starts the main module through the ES loader, where promises run before ticks.
 */
export function cautiousWatchFlags({ preloads = [], folder }: RunTerms): string {
  const program = [
    "import { createRequire } from 'node:module';",
    "if (['fs.read', 'fs.write'].every((right) => process.permission?.has(right) ?? true))",
    `for (const file of ${JSON.stringify(preloads)}) createRequire(file)(file);`,
  ].join(' ');
  return `--import=data:text/javascript,${encodeURIComponent(program)} ${runMarker(folder)}`;
}

/** Returns a notice if the run's `NODE_OPTIONS` has overridden the one in an `--env-file`. */
export function displacedOptionsNotice(run: RunTerms): string | undefined {
  const files = flagValues(original.execArgv, ['--env-file', '--env-file-if-exists']);
  if (files.length === 0 || original.variables.NODE_OPTIONS !== watchFlags(run)) return undefined;
  const file = files.find((each) => /^[ \t]*(export[ \t]+)?NODE_OPTIONS[ \t]*=/m.test(readText(each)));
  return (
    file &&
    `The NODE_OPTIONS of ${file} has no effect, because tswarn has set that variable. Start Node as plain "node", not by its path.`
  );
}
