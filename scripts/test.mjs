// Runs the suite on the Node that runs this script, under tswarn's own adapter with every warning an error.
// Arguments go to mocha. Without a file among them, it runs every test outside test/setups, or with --setups those inside.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const isSetups = process.argv.includes('--setups');
const args = process.argv.slice(2).filter((arg) => arg !== '--setups');
const everything = isSetups ? ['test/setups/*.test.ts'] : ['test/!(fixtures|setups)/**/*.test.ts'];
const files = args.some((arg) => arg.includes('.test.')) ? [] : everything;
const flags = [
  '--require',
  'tsx/cjs',
  '--require',
  './dist/mocha.js',
  '--parallel',
  '--jobs',
  '2',
  '--timeout',
  isSetups ? '400000' : '120000',
];

const { status } = spawnSync(process.execPath, ['node_modules/mocha/bin/mocha.js', ...flags, ...files, ...args], {
  cwd: fileURLToPath(new URL('..', import.meta.url)),
  env: { ...process.env, TSWARN_FILTERS: 'error' },
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
