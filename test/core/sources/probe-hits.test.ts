import assert from 'node:assert/strict';
import { ZERO } from '../../support/gate';
import {
  assertCode,
  assertOutcome,
  NODE,
  NODE_MAJOR,
  Project,
  packageFiles,
  runApp,
  summaryOf,
} from '../../support/project';

const QUIET_USE = packageFiles('dep', "require('url').parse('/a');");
const LISTENER = "process.on('warning', ({ code, message }) => console.log(code, message));";
const SYS_TWICE = ["require('sys');", "require('sys');"];
const WRAPPER_TWICE = ["const old = require('util').deprecate(() => {}, 'old', 'X1');", 'old();', 'old();'];

/** Runs the program alone and under the audit, asserts that it prints the same, and gives the audit's result. */
async function auditWithoutHarm(files, args = ['app.js']) {
  const project = new Project(files);
  const [alone, audited] = [await project.node(args), await project.tswarn(['audit', '--', NODE, ...args])];
  assert.deepEqual({ code: audited.code, stdout: audited.stdout }, { code: alone.code, stdout: alone.stdout });
  return audited;
}

describe('in a run, what only a probe saw', () => {
  it("is listed, and stays off a child's stderr", async () => {
    const app =
      "console.log(require('child_process').spawnSync(process.execPath, ['-r', 'dep', '-e', '']).stderr.length);";
    assert.match((await auditWithoutHarm({ ...QUIET_USE, 'app.js': app })).stderr, /DEP0169/);
  });

  it('reaches no listener, and is not thrown by --throw-deprecation', async () => {
    const files = { ...QUIET_USE, 'app.js': [LISTENER, "require('dep');"] };
    assertOutcome(await auditWithoutHarm(files, ['--throw-deprecation', 'app.js']), 0, /DEP0169/);
  });

  it('is still thrown by an error rule', async () => {
    const project = new Project({ ...QUIET_USE, 'app.js': "require('dep'); console.log('went on');" });
    const result = await project.run(['--every-call', '-W', 'error::DEP0169']);
    assert.deepEqual({ code: result.code, stdout: result.stdout }, { code: 1, stdout: '' });
  });

  it('is listed at the end where there is no summary', async () => {
    const project = new Project({ ...QUIET_USE, 'app.js': "require('dep');" });
    const result = await project.preloaded(['app.js'], { TSWARN_EVERY_CALL: '1', TSWARN_MAX_WARNINGS: '0' });
    assert.match(summaryOf(result), /dep.index\.js:1: DeprecationWarning \[DEP0169\]/);
  });

  it('is printed once by --format', async () => {
    const result = await new Project({ 'app.js': SYS_TWICE }).run(['--every-call', '--no-summary', '--format', 'json']);
    assert.deepEqual(
      result.stderr
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).blame.lineno),
      [1, 2],
    );
  });
});

describe('beside a probe, the warning that Node gives itself', () => {
  for (const [title, lines] of [
    ['a built-in', SYS_TWICE],
    ['a util.deprecate wrapper', WRAPPER_TWICE],
  ]) {
    it(`is heard once for ${title}, while each line is listed`, async () => {
      const result = await auditWithoutHarm({ 'app.js': [LISTENER, ...lines] });
      assert.match(result.stdout, /^\w+ .*\n$/);
      assert.match(result.stderr, /2 lines to look at/);
    });

    it(`is printed once for ${title} on a stderr that the program reads`, async () => {
      const app =
        "console.log(String(require('child_process').spawnSync(process.execPath, ['c.js']).stderr).replace(/node:\\d+/, ''));";
      assert.match((await auditWithoutHarm({ 'app.js': app, 'c.js': lines })).stdout, /DeprecationWarning/);
    });
  }

  it('is thrown by --throw-deprecation', async () => {
    assertCode(await auditWithoutHarm({ 'app.js': SYS_TWICE }, ['--throw-deprecation', 'app.js']), 1);
  });

  it('is dropped with the finding by a rule on its text', async () => {
    const result = await new Project({ 'app.js': [LISTENER, ...SYS_TWICE] }).run([
      ...ZERO,
      '--every-call',
      '-W',
      'ignore:sys is',
    ]);
    assert.deepEqual({ code: result.code, stdout: result.stdout }, { code: 0, stdout: '' });
  });

  it('is not printed beside the finding outside a run', async () => {
    assert.equal((await runApp(SYS_TWICE, { TSWARN_EVERY_CALL: '1' })).stderr.match(/DEP0025/g).length, 2);
  });
});

describe("Node's switches mute Node, and hide no call", () => {
  const TARGET = ['--target-node', '26'];
  const REMOVED = {
    DEP0125: "require('_stream_wrap');",
    DEP0172: "require('async_hooks').AsyncResource.bind(Date).asyncResource;",
  };

  for (const [code, flags, first = ''] of NODE_MAJOR >= 25
    ? []
    : [
        ['DEP0125', ['--no-deprecation']],
        ['DEP0125', ['--disable-warning=DEP0125']],
        ['DEP0125', [], 'process.noDeprecation = true;'],
        ['DEP0172', ['--no-deprecation']],
        ['DEP0172', ['--disable-warning=DeprecationWarning']],
      ]) {
    it(`from the target: ${code} under ${flags[0] ?? first}`, async () => {
      const result = await new Project({ 'app.js': [first, REMOVED[code]] }).run(TARGET, [NODE, ...flags, 'app.js']);
      assertOutcome(result, 1, new RegExp(`stops working by Node 26:\\n  app\\.js:2: .*${code}`));
    });
  }

  it("from the audit's list, while the program still sees them set", async () => {
    const files = { 'app.js': [LISTENER, ...SYS_TWICE, ...WRAPPER_TWICE, 'console.log(process.noDeprecation);'] };
    assert.match((await auditWithoutHarm(files, ['--no-deprecation', 'app.js'])).stderr, /4 lines to look at/);
  });

  it('from the target alone: the other gates do not count a muted call that it only warns of', async () => {
    const project = new Project({ 'app.js': SYS_TWICE });
    assertCode(await project.run([...TARGET, ...ZERO, '-W', 'error'], [NODE, '--no-deprecation', 'app.js']), 0);
  });

  it("from the audit's list, but an ignore rule does", async () => {
    const project = new Project({ 'app.js': SYS_TWICE });
    const result = await project.tswarn(['audit', '-W', 'ignore::DEP0025', '--', NODE, '--no-deprecation', 'app.js']);
    assert.match(result.stderr, /Nothing to look at/);
  });
});

describe('a deprecation that Node gives only outside node_modules', () => {
  for (const use of [
    "require('url').parse('/a')",
    "require('url').format('/a')",
    "require('url').resolve('/a', 'b')",
    "require('punycode')",
  ]) {
    for (const [where, line] of [
      ['the project', use],
      ['a package', "require('old');"],
    ]) {
      it(`reaches a listener under the audit just as under plain Node, for ${use} in ${where}`, async () => {
        const listener = "process.on('warning', ({ code }) => console.log(code));";
        const project = new Project({ 'app.js': [listener, line], 'node_modules/old/index.js': use });
        const audited = await project.tswarn(['audit', '--', process.execPath, 'app.js']);
        assert.equal(audited.stdout, (await project.node(['app.js'])).stdout);
        assert.match(audited.stderr, /1 line to look at/);
      });
    }
  }
});
