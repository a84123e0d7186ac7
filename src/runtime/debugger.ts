import type { Debugger, Session } from 'node:inspector';
import { attempt } from './debug.js';

/** Turns V8's debugger on for a moment, in which it names every script that is loaded. `then` may ask it for more. */
export function withDebugger(
  onScript: (script: Debugger.ScriptParsedEventDataType) => unknown,
  then?: (session: Session) => void,
): void {
  attempt("ask V8's debugger", () => {
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => onScript(params));
    session.post('Debugger.enable');
    then?.(session);
    session.disconnect();
  });
}
