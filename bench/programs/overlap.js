// Runs this many jobs, each of which warns and starts the next before it ends. Prints the nanoseconds that all took,
// or with --expose-gc the megabytes of heap at the last. With the argument `plain`, it does without tswarn.
const [count, mode] = process.argv.slice(2);
const withFilters = mode === 'plain' ? (_, job) => job() : require('tswarn').withFilters;

const start = performance.now();
let started = 0;

function job() {
  withFilters('ignore::OTHER', async () => {
    process.emitWarning('old() is deprecated', 'DeprecationWarning', 'OLD0');
    if (++started < Number(count)) setImmediate(job);
    else report();
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
  });
}

function report() {
  globalThis.gc?.();
  console.log(globalThis.gc ? process.memoryUsage().heapUsed / 2 ** 20 : (performance.now() - start) * 1e6);
}

job();
