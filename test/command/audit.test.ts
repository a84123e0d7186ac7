import assert from 'node:assert/strict';
import { assertCode, NODE, NODE_MAJOR, Project } from '../support/project';

describe('tswarn audit', () => {
  let project;
  let result;
  const audit = (flags, ...args) => project.tswarn(['audit', ...flags, '--', NODE, 'app.js', ...args]);
  const section = (title) => new RegExp(`^${title}\\n(.*?)\\n\\n`, 'ms').exec(result.stderr)?.[1].split('\n');
  before(async () => {
    project = Project.from('audit/app');
    result = await audit(['--report', 'r.json']);
  });

  it('says what stops working, and which dependency to update', function () {
    if (NODE_MAJOR >= 26) this.skip();
    assert.deepEqual(section('Stops working in Node 26'), [
      '  outer@1.0.0 > inner@1.0.0',
      '    index.js:3: response.writeHeader() [DEP0063] (reached from app.js:8) Update or replace outer.',
    ]);
  });

  it("lists the project's lines under what to do, and not what it logs itself", () => {
    assert.deepEqual(section('Your code'), [
      '  chatty@1.0.0: old() is going away',
      "    app.js:4  require('chatty').old();",
      '  url.parse() [DEP0169]: use new URL(), or run npx codemod @nodejs/node-url-to-whatwg-url',
      "    app.js:5  require('node:url').parse('/a');",
      "    app.js:6  require('node:url').parse('/b');",
    ]);
  });

  it('lists what the project logs itself once the console is asked for', async () => {
    const own = new Project({ 'app.js': "console.warn('my own words');" });
    const { stderr } = await own.tswarn(['audit', '--console', '--', NODE, 'app.js']);
    assert.match(stderr, /Your code\n {2}ConsoleWarning: my own words/);
  });

  it("lists the dependencies' own", () => {
    assert.deepEqual(section('Your dependencies'), [
      '  outer@1.0.0 > inner@1.0.0',
      "    index.js:1: require('punycode') [DEP0040] (reached from app.js:2)",
    ]);
  });

  it('ends with a count, and with what it cannot know', () =>
    assert.match(result.stderr, /\n\d lines to look at, from 1 process\. Only code that ran was seen\.\n/));

  it('offers to try updates, in its last line', () =>
    assert.match(
      result.stderr,
      /\nTo learn which updates fix these: tswarn audit --try-updates --report r\.json -- .*app\.js\n$/,
    ));

  it("keeps the command's exit code", async () => {
    assert.equal(result.code, 0);
    assert.equal((await audit([], '3')).code, 3);
  });
  it('exits with 1 when a gate that was asked for fails', async () =>
    assertCode(await audit(['--max-warnings', '0']), 1));

  it('is what tswarn report --by owner prints', async () => {
    const { stdout } = await project.tswarn(['report', '--by', 'owner', 'r.json']);
    assert.ok(result.stderr.replace(', from 1 process', '').includes(stdout), stdout);
  });
});

describe('tswarn explain', () => {
  const explain = async (...args) => (await new Project().tswarn(['explain', ...args])).stdout;

  it("tells a code's states, its replacement, its codemod and its rule", async () => {
    assert.match(
      await explain('DEP0169'),
      /url\.parse\(\)\n {2}Node 20 +warns only under.*Node 26 +warns outside.*Use new URL\(\).*npx codemod @nodejs.*ignore::DEP0169/s,
    );
  });

  for (const code of ['lint:005', 'a,b', 'old (v2)', 'lib/old']) {
    it(`suggests a rule that silences the code ${code}`, async () => {
      const [, rule] = /add this rule last:\n {2}(.*)/.exec(await explain('--code', code));
      const project = new Project({ 'app.js': `process.emitWarning('old', { code: '${code}' });` });
      assert.equal((await project.preloaded(['app.js'], { TSWARN_FILTERS: rule })).stderr, '');
    });
  }

  for (const [rule, reason] of [
    ['ignore:going away', /in the message, but not at the start/],
    ['ignore::OLD2', /it names OLD2, and the warning has OLD1/],
    ['ignore::OLD1:other', /only its module differs: the warning is in lib/],
    ['ignore:old:UserWarning', /only its category differs/],
  ]) {
    it(`says why ${rule} does not match`, async () => {
      assert.match(
        await explain('-W', rule, '--code', 'OLD1', '--message', 'old() is going away', '--module', 'lib'),
        reason,
      );
    });
  }
});
