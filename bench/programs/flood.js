// Emits this many distinct warnings. With --expose-gc it prints the megabytes of heap that they left behind.
const count = Number(process.argv[2]);

function heap() {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/** In letters, since texts that differ only in a number are one warning. */
function nameOf(index) {
  return String(index).replace(/./g, (digit) => 'ghijklmnop'[digit]);
}

async function main() {
  const before = heap();
  for (let index = 0; index < count; index++) {
    process.emitWarning(`user ${nameOf(index)} used the old API`, 'DeprecationWarning');
    if (index % 1000 === 0) await new Promise(setImmediate);
  }
  await new Promise(setImmediate);
  console.log(heap() - before);
}

main();
