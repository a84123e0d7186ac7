// Prints the nanoseconds per short async job, each under withFilters or, with the argument `bare`, a plain storage.
const { AsyncLocalStorage } = require('node:async_hooks');

const storage = new AsyncLocalStorage();
const { withFilters } = require('tswarn');

const job = async () => {
  await null;
};
const run = process.argv[2] === 'bare' ? () => storage.run({}, job) : () => withFilters('ignore::OLD0', job);

async function measure(count) {
  const start = performance.now();
  for (let index = 0; index < count; index++) await run();
  return ((performance.now() - start) * 1e6) / count;
}

async function main() {
  const times = [];
  for (let round = 0; round < 5; round++) times.push(await measure(40_000));
  console.log(Math.min(...times));
}

main();
