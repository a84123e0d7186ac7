// Runs the suite on the Node that runs this script, under tswarn's own adapter with every warning an error.
// Arguments go to mocha. Without a file among them, it runs every test.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const args = process.argv.slice(2);
const files = args.some((arg) => arg.includes('.test.')) ? [] : ['test/**/*.test.ts'];
const flags = [
  '--require',
  'tsx/cjs',
  '--require',
  './dist/mocha.js',
  '--parallel',
  '--jobs',
  '2',
  '--timeout',
  '120000',
];

const { status } = spawnSync(process.execPath, ['node_modules/mocha/bin/mocha.js', ...flags, ...files, ...args], {
  cwd: fileURLToPath(new URL('..', import.meta.url)),
  env: { ...process.env, TSWARN_FILTERS: 'error' },
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
