// Prints the nanoseconds per console.warn, with stderr on a file.
function measure(count) {
  const start = performance.now();
  for (let index = 0; index < count; index++) console.warn('the %s option is going away', 'legacy');
  return ((performance.now() - start) * 1e6) / count;
}

console.log(Math.min(...Array.from({ length: 6 }, () => measure(4000))));
