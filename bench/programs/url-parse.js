// Prints the nanoseconds per url.parse(). With the argument `frame`, a wrapper takes one frame for each call.
const url = require('node:url');

if (process.argv[2] === 'frame') {
  const { parse } = url;
  Error.stackTraceLimit = 1;
  Error.prepareStackTrace = (_, sites) => sites;
  url.parse = function wrapper(...args) {
    const holder = {};
    Error.captureStackTrace(holder, wrapper);
    globalThis.line = holder.stack[0].getLineNumber();
    return parse(...args);
  };
}

function measure(count) {
  const start = performance.now();
  for (let index = 0; index < count; index++) url.parse('http://localhost/a?b=c');
  return ((performance.now() - start) * 1e6) / count;
}

console.log(Math.min(...Array.from({ length: 6 }, () => measure(10_000))));
