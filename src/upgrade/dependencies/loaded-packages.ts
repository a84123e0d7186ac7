// Which packages a command has loaded. Each process appends their directories to one file, at the moment of loading.

import { appendFileSync } from 'node:fs';
import { locatePackage, toPath } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { readText } from '../../base/runtime/root.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import { ownListener } from '../../core/hooks/listeners.js';

/** The variable that names that file. Only processes that have it keep the record. */
export const LOADED_VARIABLE = 'TSWARN_LOADED_PACKAGES';

/**
 * Starts recording, if the variable is set. V8's debugger reports every script, whether `require`, `import` or a test
 * runner's own loader compiled it.
 */
export function recordLoadedPackages(): void {
  const file = process.env[LOADED_VARIABLE];
  if (file === undefined) return;
  const recorded = new Set<string>();
  const record = (script: string): void => {
    const folder = locatePackage(toPath(script))?.folder;
    if (folder === undefined || recorded.has(folder)) return;
    recorded.add(folder);
    attempt('record a loaded package', () => withRealFs(() => appendFileSync(file, `${folder}\n`)));
  };

  attempt("ask V8's debugger", () => {
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => record(params.url));
    // The session stays connected, because ending it would wipe V8's block coverage.
    session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    session.post('Debugger.setSkipAllPauses', { skip: true });
  });
  // A package whose entry point is JSON or a native addon has no script.
  process.on(
    'exit',
    ownListener(() => Object.keys(require.cache).forEach(record)),
  );
}

export function readLoadedPackages(file: string): string[] {
  return [...new Set(readText(file).split('\n'))].filter(Boolean);
}
