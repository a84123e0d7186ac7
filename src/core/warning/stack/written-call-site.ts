import type { Location } from './stack-text.js';

const UNKNOWN = ['isNative', 'isEval', 'isConstructor', 'isAsync', 'getTypeName', 'getMethodName', 'getEvalOrigin'];

/** As much of a call site as the stack formatters of Jest, Vitest and source-map-support need to map one. */
export function writtenCallSite({ name, line, column }: Location, functionName: string): NodeJS.CallSite {
  const methods = {
    ...Object.fromEntries(UNKNOWN.map((method) => [method, () => undefined])),
    getFileName: () => name,
    getScriptNameOrSourceURL: () => name,
    getLineNumber: () => line,
    getColumnNumber: () => column,
    getFunctionName: () => functionName,
    isToplevel: () => true,
    toString: () => `${name}:${line}:${column}`,
  };
  // Those formatters copy a call site by the methods of its prototype.
  return Object.create(methods);
}
