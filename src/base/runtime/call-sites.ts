import { OTHER_RUNTIME } from './host.js';
import type { Callable } from './shared-state.js';

type Capture = (below: Callable, limit: number) => NodeJS.CallSite[];

// Stacks are captured with the `Error` of a separate VM context. So the program's `stackTraceLimit` and
// `prepareStackTrace` are neither changed nor obeyed, and `--frozen-intrinsics` does not matter.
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
 * Returns up to `limit` call sites, starting at the caller of `below`, or none if `below` is not on the stack. The
 * first call replaces this function with the real one, because a wrapper's frame would slow down every capture.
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
    // Bun counts the frames above `below` towards the limit too.
    Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: limit + 30 });
    Error.captureStackTrace(holder, below);
    return holder.stack?.slice(0, limit) ?? [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
