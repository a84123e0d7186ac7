// Lists the loaded scripts and their code, using V8's debugger. The debugger is never disabled again, because that
// makes V8 drop its block coverage, and c8 or node:test would then report every branch as covered. See `Debug::Unload`
// in https://github.com/nodejs/node/blob/v22.12.0/deps/v8/src/debug/debug.cc

import { attempt } from './debug.js';
import { lazy } from './memoize.js';

export interface Script {
  readonly isModule: boolean;
  code(): string | undefined;
}

/** Called with the URL of each ES module that V8 compiles while the debugger is on. A listener must not load anything. */
export const moduleListeners = new Set<(url: string) => void>();

/** The scripts that have been loaded, by name or URL. Undefined where Node has no inspector, or may not use it. */
export const loadedScripts: () => ReadonlyMap<string, Script> | undefined = lazy(() =>
  attempt("ask V8's debugger", () => {
    const scripts = new Map<string, Script>();
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    const codeOf = (scriptId: string): string | undefined => {
      let code: string | undefined;
      // An inspector session in the same thread calls back synchronously.
      session.post('Debugger.getScriptSource', { scriptId }, (_, result) => {
        code = result?.scriptSource;
      });
      return code;
    };
    session.connect();
    session.on('Debugger.scriptParsed', ({ params: { url, scriptId, isModule = false } }) => {
      scripts.set(url, { isModule, code: () => codeOf(scriptId) });
      if (isModule) for (const listener of moduleListeners) listener(url);
    });
    // Without this limit, V8 would keep the source of every garbage-collected script.
    session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    session.post('Debugger.setSkipAllPauses', { skip: true });
    return scripts;
  }),
);
