import assert from 'node:assert/strict';
import path from 'node:path';
import { installed, nodeBinary } from '../support/installs';
import { CLI, Project } from '../support/project';

const FILES = {
  'lib.mjs': [
    'export function sign(n) {',
    '  if (n < 0) {',
    "    return 'never tested';",
    '  }',
    "  return 'plus';",
    '}',
  ],
  'a.test.mjs': "import test from 'node:test'; import { sign } from './lib.mjs'; test('plus', () => { sign(1); });",
  'worker.mjs': "import { Worker } from 'node:worker_threads'; new Worker('./a.test.mjs');",
  'loader.mjs': "import { register } from 'node:module'; register('data:text/javascript,');",
};

// Under `npm run coverage`, c8 would use and empty the directory in which that command collects its own data.
const env = { NODE_V8_COVERAGE: undefined };

for (const major of [20, 22, 24]) {
  describe(`the coverage of a branch that never ran, on Node ${major}`, () => {
    const c8 = () => path.join(installed('c8@10.1.3'), 'node_modules/c8/bin/c8.js');
    for (const [title, args] of Object.entries({
      'by c8': (node) => [c8(), node, 'a.test.mjs'],
      'by c8 beside a loader': (node) => [c8(), node, '--import', './loader.mjs', 'a.test.mjs'],
      'by c8 in a worker': (node) => [c8(), node, 'worker.mjs'],
      'by node:test': () => ['--test', '--experimental-test-coverage', 'a.test.mjs'],
    })) {
      it(`${title} is the same under an audit`, async () => {
        const node = nodeBinary(major);
        const figures = async (...before) => {
          const { stdout } = await new Project(FILES).start(node, [...before, ...args(node)], { env }).ended;
          return /lib\.mjs.*/.exec(stdout)?.[0].replace(/ +/g, ' ');
        };
        const alone = await figures();
        assert.match(alone, /3-4/);
        assert.equal(await figures(CLI, 'audit', '--', node), alone);
      });
    }
  });
}
