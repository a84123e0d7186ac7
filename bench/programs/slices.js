// Warns 300 times, each with a piece of a 1 MB text, and prints the megabytes of heap that remain.
for (let id = 0; id < 300; id++) {
  const body = JSON.stringify({ id, text: 'a'.repeat(2 ** 20) });
  process.emitWarning(`old shape: ${body.slice(0, 40)}`, { code: 'OLD0', detail: body.slice(0, 80) });
}

setTimeout(() => {
  gc();
  console.log(process.memoryUsage().heapUsed / 2 ** 20);
}, 50);
