import { OTHER_RUNTIME } from './other-runtime.js';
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
    // V8 gives text instead when it is already formatting another stack.
    const { stack } = holder;
    return typeof stack === 'object' ? stack : [];
  };
})(globalThis)`;

/**
 * Up to `limit` call sites, starting at the caller of `below`. Empty when `below` is not on the stack. It replaces
 * itself on first use, since each frame above `below` costs too.
 */
export let callSites: Capture = (below, limit) => {
  callSites = OTHER_RUNTIME === 'Bun' ? captureInOwnRealm : createCapture();
  return callSites(below, limit);
};

function createCapture(): Capture {
  const vm = process.getBuiltinModule('node:vm');
  return vm.runInContext(CAPTURE, vm.createContext(vm.constants.DONT_CONTEXTIFY));
}

/** Bun ignores `prepareStackTrace` in another realm. */
function captureInOwnRealm(below: Callable, limit: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    // It also counts the frames above `below` towards the limit.
    Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: limit + 30 });
    Error.captureStackTrace(holder, below);
    return holder.stack?.slice(0, limit) ?? [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
