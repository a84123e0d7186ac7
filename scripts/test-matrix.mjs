// Runs the suite on each supported Node. Name versions to run only those. --others leaves out the one that is running,
// and the tests for which the version makes no difference.
import { spawnSync } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installNode } from './install-node.mjs';

const SUPPORTED = ['20', '22', '24', '26'];
const ALIKE_ON_ALL = [
  'command/*',
  'docs/*',
  'base/packages/*',
  'run/report/*',
  'core/rules/*',
  'scripts/*',
  'settings/*',
  'upgrade/*',
  'run/gates/!(completeness|target-node).*',
  'run/{audit-views,faults}.*',
  '**/*.unit.test.ts',
];
/** These meet Node's versions only through other tests' subjects, so the oldest and the newest Node stand for all. */
const ALIKE_IN_BETWEEN = [
  'testing/adapters/!(node-test).test.ts',
  'entries/bundles.*',
  'run/gates/*',
  'run/{capture,escapes,servers}.*',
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
  const ignored = [...ALIKE_ON_ALL, ...(isInBetween ? ALIKE_IN_BETWEEN : [])].flatMap((name) => [
    '--ignore',
    `test/${name}`,
  ]);
  return [...ignored, '--invert', '--grep', '^(mocha (1[01]|--parallel)|Vitest vmThreads|Jest in band) '];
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
