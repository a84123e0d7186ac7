// Prints the nanoseconds per job of code that calls no deprecated API. With the argument `alloc`, a job is nothing but
// Buffer.alloc(), which the probe for new Buffer() has to look at.
const { createHash } = require('node:crypto');

const JOBS = {
  async mixed(index) {
    const body = Buffer.from(JSON.stringify({ index, url: new URL(`http://localhost/${index}`).pathname }));
    await null;
    return createHash('sha1').update(body).digest('hex') + JSON.parse(body.toString()).url;
  },
  alloc: () => Buffer.alloc(256),
};

async function measure(job, count) {
  const start = performance.now();
  for (let index = 0; index < count; index++) await job(index);
  return ((performance.now() - start) * 1e6) / count;
}

async function main() {
  const times = [];
  for (let round = 0; round < 6; round++) times.push(await measure(JOBS[process.argv[2]], 20_000));
  console.log(Math.min(...times));
}

main();
