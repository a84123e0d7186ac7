// Prints the nanoseconds that it takes to start a Node child with this script, and to see it end.
const { spawnSync } = require('node:child_process');

function measure() {
  const start = performance.now();
  const { status } = spawnSync(process.execPath, [process.argv[2]], { stdio: 'inherit' });
  if (status !== 0) throw new Error(`The child exited with ${status}.`);
  return (performance.now() - start) * 1e6;
}

console.log(Math.min(...Array.from({ length: 10 }, measure)));
