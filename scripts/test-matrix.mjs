// Runs the suite on each supported Node. Name versions to run only those. --others leaves out the one that is running,
// and the tests for which the version makes no difference.
import { spawnSync } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installNode } from './install-node.mjs';

const SUPPORTED = ['20', '22', '24', '26'];
/** The tests of what changes from one Node to the next: its hooks, its deprecations and its test runner. */
const ON_EVERY_NODE = ['core/{hooks,sources}/*', 'base/deprecations/forecast', 'testing/adapters/node-test'];
/** These depend on the version less, so the oldest and the newest Node stand for all. */
const ON_OLDEST_AND_NEWEST = [
  'base/{deprecations,runtime}/!(forecast)',
  'core/{api,decide,deliver,warning}/*',
  'entries/{preload,startup/*}',
  'run/{child-start-up,descendants,permissions,gates/target-node}',
  'testing/adapters/!(node-test)',
];
const RUNNING = process.versions.node.split('.')[0];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const args = process.argv.slice(2);
const named = args.filter((arg) => /^\d+$/.test(arg));
const versions = (named.length > 0 ? named : SUPPORTED).filter(
  (version) => version !== RUNNING || !args.includes('--others'),
);

function selectionFor(version) {
  if (!args.includes('--others')) return [];
  const isInBetween = SUPPORTED.slice(1, -1).includes(version);
  const names = [...ON_EVERY_NODE, ...(isInBetween ? [] : ON_OLDEST_AND_NEWEST)];
  return [
    ...names.map((name) => `test/${name}.test.ts`),
    ...['--ignore', 'test/**/*.unit.test.ts'],
    ...['--invert', '--grep', '^(mocha (1[01]|--parallel)|Vitest vmThreads|Jest in band) '],
  ];
}

const failed = versions.filter((version) => {
  const node = version === RUNNING ? process.execPath : installNode(version);
  console.log(`Node ${spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout.trim()}`);
  const env = { ...process.env, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` };
  return (
    spawnSync(node, ['scripts/test.mjs', '--reporter', 'dot', '--no-color', ...selectionFor(version)], {
      stdio: 'inherit',
      env,
    }).status !== 0
  );
});
if (failed.length > 0) console.error(`The suite failed on Node ${failed.join(', ')}.`);
process.exitCode = failed.length > 0 ? 1 : 0;
