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

describe("stacklevel: 'caller'", () => {
  const SOURCE = [
    'const wrap = (fn, times) => (times === 0 ? fn : wrap((...args) => [0].map(() => fn(...args)), times - 1));',
    "const old = () => require('tswarn').warn('old() is going away', { stacklevel: 'caller' });",
    'exports.wrapped = (times) => wrap(old, times);',
    'exports.later = () => setImmediate(old);',
  ];
  const linesOf = async (files, from, calls) => {
    const app = [`const { wrapped, later } = require('${from}');`, ...calls];
    const { stderr } = await new Project({ ...files, 'app.js': app }).node(['app.js']);
    return stderr.match(/\w+\.js:\d+/g);
  };
  const CALLS = ['wrapped(0)();', 'wrapped(1)();', 'wrapped(30)();'];

  it('names the first line outside the package, under any number of wrappers', async () => {
    const files = {
      ...packageFiles('lib', "exports.wrapped = (times) => () => require('./inner').wrapped(times)();"),
      'node_modules/lib/inner.js': SOURCE,
    };
    assert.deepEqual(await linesOf(files, 'lib', CALLS), ['app.js:2', 'app.js:3', 'app.js:4']);
  });

  it("names the first line outside the file, in the package's own checkout", async () =>
    assert.deepEqual(await linesOf({ 'lib.js': SOURCE }, './lib', CALLS), ['app.js:2', 'app.js:3', 'app.js:4']));

  it('names the line of the warning where there is no caller', async () =>
    assert.deepEqual(await linesOf(packageFiles('lib', SOURCE), 'lib', ['later();']), ['index.js:2']));
});
