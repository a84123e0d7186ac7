import assert from 'node:assert/strict';
import {
  assertCode,
  assertOutcome,
  lineOf,
  Project,
  packageFiles,
  printed,
  runApp,
  summaryOf,
  WARN,
} from '../../support/project';
import { RUNNERS, runSuite } from '../../support/runners';

const ON = { TSWARN_CONSOLE: '1' };
const API = "const t = require('tswarn');";
const CHATTY = {
  ...packageFiles('chatty', "exports.old = () => console.warn('old() is going away');"),
  'app.js': ["const { old } = require('chatty');", 'old();'],
};
const entriesOf = (lines, flags = ['--console']) => new Project({ 'app.js': lines }).entries(undefined, flags);

describe('the console', () => {
  it('is no source until asked for', async () =>
    assertCode(await new Project(CHATTY).run(['-W', 'error', '--max-warnings', '0']), 0));

  it("has a package's notice printed, blamed and gated", async () => {
    const result = await new Project(CHATTY).run(['--console', '--max-warnings', '0']);
    assertOutcome(
      result,
      1,
      /^old\(\) is going away\n.*app\.js:2: ConsoleWarning: old\(\) is going away \(raised by chatty@1\.0\.0\)/s,
    );
  });

  for (const [rule, expected] of [
    ['ignore:::chatty', ''],
    ['ignore::ConsoleWarning', ''],
    ['once', 'old() is going away\n'],
  ]) {
    it(`prints what ${rule} leaves`, async () => {
      const project = new Project({ ...CHATTY, 'app.js': "for (const _ of 'abc') require('chatty').old();" });
      assert.equal((await project.preloaded(['app.js'], { ...ON, TSWARN_FILTERS: rule })).all, expected);
    });
  }

  for (const [flags, names] of [
    [['--console'], 'ConsoleError ConsoleWarning'],
    [['--console=warn'], 'ConsoleWarning'],
    [['--console', 'error'], 'ConsoleError'],
  ]) {
    it(`gives ${names} under ${flags.join(' ')}`, async () => {
      const entries = await entriesOf(
        ["console.error('a');", "console.warn('b'); console.assert(false); console.trace();"],
        flags,
      );
      assert.equal(entries.map(({ name }) => name).join(' '), names);
    });
  }

  it('has a message without colour, and its stack as the detail', async () => {
    const [{ message, detail }] = await entriesOf([
      "console.error('\\x1b[31mfailed:\\x1b[0m', new RangeError('too far'));",
    ]);
    assert.equal(message, 'failed: RangeError: too far');
    assert.match(detail, /^ {4}at .*app\.js:1/);
  });

  it('knows a warning by a format string that has words of its own', async () => {
    const counts = async (format) =>
      (await entriesOf([`for (const name of ['a', 'b']) console.warn('${format}', name);`])).map(({ count }) => count);
    assert.deepEqual(await counts('bad prop %s'), [2]);
    assert.deepEqual(await counts('Warning: %s'), [1, 1]);
  });

  it('reaches no listener, and takes nothing that Node, a listener or a show prints', async () => {
    const app = [
      API,
      "t.install({ show: ({ message }) => console.error('shown', message) }); process.on('warning', ({ name }) => console.error('heard', name));",
      WARN,
      "console.warn('own');",
    ];
    const project = new Project({ 'app.js': app });
    const { stderr } = await project.preloaded(['app.js'], { ...ON, TSWARN_REPORT: 'r.json' });
    assert.equal(stderr, 'shown old call\nown\nheard DeprecationWarning\n');
    assert.deepEqual(
      project.json('r.json').warnings.map(({ message }) => message),
      ['old call', 'own'],
    );
  });

  it("does not let a rule for it hide Node's own printing", async () => {
    assert.match(
      (
        await runApp(["for (const _ of 'ab') console.error('a');", WARN], {
          ...ON,
          TSWARN_FILTERS: 'ignore::ConsoleError',
        })
      ).stderr,
      /^\(node:\d+\) \[X1\]/,
    );
  });
});

describe('an error rule on the console', () => {
  it('prints, goes on, and fails the process at exit', async () => {
    const result = await runApp(["console.error('bad'); console.log('went on');"], { ...ON, TSWARN_FILTERS: 'error' });
    assertOutcome(result, 1, /^bad\n.*app\.js:1: ConsoleError: bad \(rule/s);
    assert.equal(result.stdout, 'went on\n');
  });

  it('throws as its scope closes, when it is set in code', async () => {
    const app = [
      API,
      "try { t.withFilters('error', () => { console.warn('bad'); console.log('went on'); }); } catch (error) { console.log(error.name); }",
    ];
    const result = await runApp(app, ON);
    assert.equal(result.code, 0);
    assert.equal(result.stdout, 'went on\nConsoleWarning\n');
  });
});

describe('without the setting', () => {
  const run = (line) => new Project({ 'app.js': [API, line] }).node(['app.js']);

  it('an assertion that names a class captures for its own scope', async () => {
    const result = await run(
      "t.warns(t.ConsoleError, () => { console.error('taken'); console.warn('passed on'); }); t.catchWarnings(() => console.error('outside'));",
    );
    assert.equal(result.code, 0);
    assert.equal(result.stderr, 'passed on\noutside\n');
  });

  it('a recorder that asks for the console captures it, and a concurrent one does not', async () => {
    const both =
      '[true, false].map((asks) => t.catchWarnings({ console: asks }, async () => { await null; console.warn(String(asks)); }))';
    const result = await run(
      `Promise.all(${both}).then((records) => console.log(JSON.stringify(records.map(({ length }) => length))));`,
    );
    assert.deepEqual(printed(result), [1, 0]);
    assert.equal(result.stderr, 'false\n');
  });
});

describe("a runner's console", () => {
  for (const [name, config] of [
    ['Jest in band', { 'jest.config.js': 'module.exports = { transform: {} };' }],
    ['Vitest', { 'vitest.config.mjs': 'export default { test: { globals: true } };' }],
  ]) {
    it(`is seen under tswarn run without the adapter for ${name}`, async () => {
      const project = new Project({ ...config, 'a.test.js': ['', "it('logs', () => { console.error('bad'); });"] });
      assert.deepEqual(
        (await project.entries(RUNNERS[name].args, ['--console'])).map(({ blame, count }) => [lineOf(blame), count]),
        [['a.test.js:2', 1]],
      );
    });
  }

  it("keeps Jest's own line for a call, and outlasts resetAllMocks", async () => {
    const file = [
      "it('resets', () => { jest.resetAllMocks(); jest.restoreAllMocks(); });",
      "it('logs', () => { console.error('bad'); });",
    ];
    const result = await runSuite('Jest in band', { 'a.test.js': file }, ON, ['--verbose=false']);
    assert.match(result.stderr, /console\.error\n +bad\n.*?at Object\.<anonymous> \(a\.test\.js:3/s);
    assert.doesNotMatch(result.stderr, /tswarn.dist/);
    assert.match(summaryOf(result), /> logs\n/);
  });

  it('gets no notice for a mock that the runner restores', async () => {
    const file = ["for (const name of 'ab') it(name, () => { jest.spyOn(console, 'error'); });"];
    assert.doesNotMatch(
      (await runSuite('Jest in band', { 'a.test.js': file }, ON, ['--restoreMocks'])).stderr,
      /left a mock/,
    );
  });
});

describe('the arguments of a watched console call', () => {
  for (const call of [
    "console.warn('%s', { toString: next });",
    "console.warn('%j', { get size() { return next(); } });",
    "console.error('in', { deep: [{ [Symbol.for('nodejs.util.inspect.custom')]: next }] }, '100%');",
  ]) {
    it(`are formatted once in ${call}`, async function () {
      if (process.env.NODE_V8_COVERAGE) this.skip(); // The inspector formats them too.
      const project = new Project({
        'app.js': ['let calls = 0; const next = () => String(++calls);', call, 'console.log(calls);'],
      });
      assert.equal((await project.run(['--console', '--no-summary'])).all, (await project.node(['app.js'])).all);
    });
  }

  it('reach the console as they are when formatting them runs no code', async () => {
    const project = new Project({ 'app.js': 'console.warn({ size: 1 }, [new Map()]);' });
    const options = { env: { FORCE_COLOR: '1' } };
    const watched = await project.run(['--console', '--no-summary'], undefined, options);
    assert.equal(watched.stderr, (await project.node(['app.js'], options)).stderr);
  });
});

describe('a console warning with a component trace', () => {
  const groupsOf = async (...calls) =>
    (await new Project({ 'app.js': calls.join(' ') }).entries(['app.js'], ['--console'])).length;
  const react = (...names) =>
    `console.error('Warning: a key is missing.%s', '${names.map((name) => `\\n    at ${name}`).join('')}');`;
  const vue = (name) =>
    `console.warn('[Vue warn]: a prop is missing', '\\n', ' at <${name}', '>', '\\n', ' at <Root>');`;

  it("is told apart by React's first component", async () => {
    assert.equal(await groupsOf(react('li', 'Menu', 'App'), react('li', 'Tabs', 'App')), 2);
  });

  it('is one warning whatever the elements above that component, and the components around it', async () => {
    assert.equal(await groupsOf(react('li', 'Menu', 'App'), react('p', 'div', 'Menu', 'Page')), 1);
  });

  it("is told apart by Vue's first component", async () =>
    assert.equal(await groupsOf(vue('Old'), vue('New'), vue('Old')), 2));
});
