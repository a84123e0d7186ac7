// Prints the nanoseconds per `await`. With the argument `scope`, one scope opens and closes first.
async function measure(count) {
  const start = performance.now();
  for (let index = 0; index < count; index++) await index;
  return ((performance.now() - start) * 1e6) / count;
}

async function main() {
  if (process.argv[2] === 'scope') await require('tswarn').catchWarnings(async () => process.emitWarning('x'));
  await measure(1e6);
  const times = [];
  for (let round = 0; round < 5; round++) times.push(await measure(5e5));
  console.log(Math.min(...times));
}

main();
