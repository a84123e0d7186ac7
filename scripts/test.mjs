// Runs tests on the Node that runs this script. Arguments go to mocha, and may name files. Without any, it runs:
//   every test outside test/setups, under tswarn's own adapter with every warning an error;
//   with --setups, those inside;
//   with --unit, those that start no process, straight from the source.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const TIERS = {
  '--unit': { pattern: 'test/**/*.unit.test.ts', timeout: 30_000 },
  '--setups': { pattern: 'test/setups/*.test.ts', timeout: 400_000 },
};
const tier = process.argv.find((arg) => Object.hasOwn(TIERS, arg));
const { pattern, timeout } = TIERS[tier] ?? { pattern: 'test/!(fixtures|setups)/**/*.test.ts', timeout: 120_000 };
const args = process.argv.slice(2).filter((arg) => arg !== tier);
const named = args.filter((arg, index) => arg.includes('.test.') && args[index - 1] !== '--ignore');
const isOneFile = named.length === 1 && !named[0].includes('*');
const isUnit = tier === '--unit';

// Mocha's own watch mode would load the source again beside the first core, so Node starts it afresh.
const watch = args.includes('--watch') ? ['--watch', '--watch-preserve-output'] : [];
const flags = [
  ...['--require', 'tsx/cjs', '--timeout', String(timeout)],
  ...(isUnit ? ['--reporter', 'dot'] : ['--require', './dist/mocha.js']),
  ...(isUnit || isOneFile ? [] : ['--parallel', '--jobs', '2']),
  ...(named.length > 0 ? [] : [pattern]),
  ...args.filter((arg) => arg !== '--watch'),
];

const { status } = spawnSync(process.execPath, [...watch, 'node_modules/mocha/bin/mocha.js', ...flags], {
  cwd: fileURLToPath(new URL('..', import.meta.url)),
  env: { ...process.env, ...(isUnit ? { TSX_TSCONFIG_PATH: 'test/tsconfig.unit.json' } : { TSWARN_FILTERS: 'error' }) },
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
