// Prints the nanoseconds per console.warn, with stderr on a file. With the argument `frame`, it takes one for each call.
if (process.argv[2] === 'frame') console.warn = require('./one-frame.js')(console.warn);

function measure(count) {
  const start = performance.now();
  for (let index = 0; index < count; index++) console.warn('the %s option is going away', 'legacy');
  return ((performance.now() - start) * 1e6) / count;
}

// A call that is dropped takes so little time that it needs many more rounds to be compiled.
const count = Math.max(4000, Math.round(20e6 / measure(4000)));
console.log(Math.min(...Array.from({ length: 6 }, () => measure(count))));
