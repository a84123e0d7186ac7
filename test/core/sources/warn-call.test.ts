import assert from 'node:assert/strict';
import { occurrences, Project, packageFiles, printed } from '../../support/project';

const LIB = packageFiles('lib', [
  "const { warn, DeprecationWarning } = require('tswarn');",
  'class Old extends DeprecationWarning {}',
  "exports.old = () => warn('old() is going away', DeprecationWarning, { stacklevel: 2, detail: 'Use new().' });",
  "exports.older = () => warn(new Old('older() is going away'), { stacklevel: 2 });",
]);
const run = (lines, flags = []) =>
  new Project({ ...LIB, 'app.js': ["const { old, older } = require('lib');", ...lines] }).node([...flags, 'app.js']);

describe('warn() with no set-up', () => {
  it('prints each calling line once, below the text and the detail', async () => {
    const { stderr } = await run(['for (const _ of "ab") old();', 'old();']);
    const lines = [
      ...stderr.matchAll(/^\(node:\d+\) DeprecationWarning: old.*\nUse new\(\)\.\n {4}at .*app\.js:(\d)/gm),
    ];
    assert.deepEqual(
      lines.map(([, line]) => line),
      ['2', '3'],
    );
  });

  it('leaves the detail as it is for listeners, and no listener of its own behind', async () => {
    const app = [
      "process.on('warning', ({ detail }) => console.log(JSON.stringify([detail, process.listenerCount('exit')])));",
      'old();',
    ];
    assert.deepEqual(printed(await run(app)), ['Use new().', 0]);
  });

  for (const [title, ...lines] of [
    ['process.exit()', 'old();', 'process.exit();'],
    ['a crash', 'old();', 'throw 1;'],
    ["the end of an 'exit' listener", "process.on('exit', () => old());"],
  ]) {
    it(`is printed once, just before ${title}`, async () =>
      assert.equal(occurrences((await run(lines)).stderr, 'going away'), 1));
  }

  for (const flag of ['--no-warnings', '--no-deprecation', '--disable-warning=DeprecationWarning']) {
    it(`is silent under ${flag}`, async () =>
      assert.equal((await run(['old();', 'older();', 'process.exit();'], [flag])).stderr, ''));
  }

  for (const call of ['old();', 'older();']) {
    it(`has a traced stack that starts at the line which stacklevel names, for ${call}`, async () => {
      const { stderr } = await run([call], ['--trace-deprecation']);
      assert.match(/^ {4}at .*/m.exec(stderr)[0], /app\.js:2:/);
      assert.equal(occurrences(stderr, 'app.js:2'), 1);
    });
  }
});
