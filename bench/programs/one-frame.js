// The floor for any tool that names a line: a wrapper that takes one frame of the stack, and does nothing else.
module.exports = function withOneFrame(call) {
  Error.stackTraceLimit = 1;
  Error.prepareStackTrace = (_, sites) => sites;
  return function wrapper(...args) {
    const holder = {};
    Error.captureStackTrace(holder, wrapper);
    globalThis.line = holder.stack[0].getLineNumber();
    return call(...args);
  };
};
