import type { Callable } from './shared-state.js';

type Capture = (below: Callable, limit: number) => NodeJS.CallSite[];

// Stacks are taken with the `Error` of a private realm. The program's own is never touched, so its
// `stackTraceLimit`, its `prepareStackTrace` and `--frozen-intrinsics` make no difference.
const CAPTURE = `(({ Error }) => {
  Error.prepareStackTrace = (holder, callSites) => callSites;
  return (below, limit) => {
    const holder = {};
    Error.stackTraceLimit = limit;
    Error.captureStackTrace(holder, below);
    return holder.stack;
  };
})(globalThis)`;

let capture: Capture | undefined;

/** Up to `limit` call sites, starting at the caller of `below`. Empty when `below` is not on the stack. */
export function callSites(below: Callable, limit: number): NodeJS.CallSite[] {
  capture ??= createCapture();
  const sites = capture(below, limit);
  // V8 gives text instead when it is already formatting another stack.
  return typeof sites === 'object' ? sites : [];
}

function createCapture(): Capture {
  const vm = process.getBuiltinModule('node:vm');
  return vm.runInContext(CAPTURE, vm.createContext(vm.constants.DONT_CONTEXTIFY));
}
