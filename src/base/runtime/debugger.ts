// V8's debugger knows every script that is loaded, with its code as it runs. Once it is on, it has to stay on: turning it
// off makes V8 drop its block coverage, and c8 or node:test would then report every branch as covered.
// See `Debug::Unload` in https://github.com/nodejs/node/blob/v22.12.0/deps/v8/src/debug/debug.cc

import { attempt } from './debug.js';
import { lazy } from './memoize.js';

export interface Script {
  readonly isModule: boolean;
  code(): string | undefined;
}

/** The scripts that have been loaded, by name or URL. Undefined where Node has no inspector, or may not use it. */
export const loadedScripts: () => ReadonlyMap<string, Script> | undefined = lazy(() =>
  attempt("ask V8's debugger", () => {
    const scripts = new Map<string, Script>();
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    const codeOf = (scriptId: string): string | undefined => {
      let code: string | undefined;
      // A session in the same thread answers at once.
      session.post('Debugger.getScriptSource', { scriptId }, (_, result) => {
        code = result?.scriptSource;
      });
      return code;
    };
    session.connect();
    session.on('Debugger.scriptParsed', ({ params: { url, scriptId, isModule = false } }) =>
      scripts.set(url, { isModule, code: () => codeOf(scriptId) }),
    );
    // Or else V8 would keep the code of every script that has been collected.
    session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    session.post('Debugger.setSkipAllPauses', { skip: true });
    return scripts;
  }),
);
