// Logs this many megabytes, with an error of its own in each kilobyte.
const filler = `${'x'.repeat(99)}\n`.repeat(9);
for (let index = 0; index < Number(process.argv[2]) * 1000; index++) {
  process.stderr.write(`Error: request ${index} failed\n    at handle (/app/server.js:${index}:1)\n${filler}`);
}
