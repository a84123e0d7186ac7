import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import * as api from 'tswarn';
import { assertCode, assertOutcome, fixture, NODE, occurrences, Project, printed, WARN } from '../support/project';

const OLDER = 'node_modules/older/node_modules/tswarn';

/** A project in which the package `older` has the build of a released commit as its own tswarn. */
function projectWith(commit, lines) {
  const project = new Project({
    'node_modules/older/index.js': "module.exports = require('tswarn');",
    'app.js': lines,
  });
  mkdirSync(project.path(OLDER), { recursive: true });
  execFileSync('tar', ['-xzf', fixture(`releases/${commit}.tar.gz`)], { cwd: project.path(OLDER) });
  return project;
}

const olderFirst = (commit, line, env) =>
  projectWith(commit, ["const older = require('older'); const t = require('tswarn');", line]).node(['app.js'], { env });

for (const commit of ['88c3ba0', '57a332e', '0cb6dfb', '44e977c']) {
  describe(`beside the released copy of ${commit}`, () => {
    it('every export exists when that copy supplies the core', async () => {
      const line = "console.log(JSON.stringify(Object.keys(t).filter((name) => typeof t[name] === 'function')))";
      assert.deepEqual(printed(await olderFirst(commit, line)).sort(), Object.keys(api).sort());
    });

    it("the older core's features work through this copy", async () => {
      assert.equal(
        printed(await olderFirst(commit, "console.log(t.warns(older.UserWarning, () => t.warn('x'))[0].lineno);")),
        2,
      );
    });

    it("stacklevel: 'caller' works on the older core", async () => {
      const project = projectWith(commit, [
        "const { catchWarnings } = require('older'); const { old } = require('./lib');",
        'console.log(catchWarnings(() => old())[0].lineno);',
      ]).write({
        'lib.js':
          "const say = () => require('tswarn').warn('x', 'X1', { stacklevel: 'caller' }); exports.old = () => say();",
      });
      assert.equal(printed(await project.node(['app.js'])), 2);
    });

    it("the older library works on this copy's core", async () => {
      const app = [
        "require('tswarn'); const { catchWarnings, warn } = require('older');",
        "console.log(catchWarnings(() => warn('x'))[0].lineno);",
      ];
      assert.equal(printed(await projectWith(commit, app).node(['app.js'])), 2);
    });

    it("the older preload's rules hold with this copy's library, beside a newer setting", async () => {
      const env = { TSWARN_FILTERS: 'ignore::X1,ignore::ConsoleWarning', TSWARN_CONSOLE: '1' };
      const project = projectWith(commit, ["require('tswarn');", WARN, "console.warn('x');"]);
      const { code, all } = await project.node(['-r', `./${OLDER}/dist/register.js`, 'app.js'], { env });
      assert.deepEqual({ code, all }, { code: 0, all: '' });
    });

    it("the older preload's gate holds on this copy's core", async () => {
      const project = projectWith(commit, ["require('tswarn');", WARN]).write({ 'first.js': "require('tswarn');" });
      const flags = ['-r', './first.js', '-r', `./${OLDER}/dist/register.js`];
      assertOutcome(await project.node([...flags, 'app.js'], { env: { TSWARN_MAX_WARNINGS: '0' } }), 1, /allows 0/);
    });

    for (const [title, first, adapter] of [
      ["the older adapter works on this copy's core", 'tswarn', `./${OLDER}/dist/node-test.js`],
      ["this copy's adapter works on the older core", 'older', 'tswarn/node-test'],
    ]) {
      it(title, async () => {
        const project = projectWith(commit, [`require('node:test')('a', () => { ${WARN} });`]);
        assertOutcome(await project.node(['-r', first, '-r', adapter, 'app.js']), 0, /app\.js > a\n.*old call/);
      });
    }

    it("this copy's gate holds in a process whose first use of tswarn is the older library", async () => {
      const result = await projectWith(commit, ["require('older');", WARN]).run(['--max-warnings', '0']);
      assertOutcome(result, 1, /^(?!.*(incomplete|older copy)).*maxWarnings allows 0/s);
    });

    it("this copy's gate sees through the older command", async () => {
      const result = await projectWith(commit, [WARN]).run(
        ['--max-warnings', '0'],
        [NODE, `${OLDER}/dist/cli.js`, 'run', '--', NODE, 'app.js'],
      );
      assertOutcome(result, 1, /maxWarnings allows 0/);
    });

    it("the older command's gate sees through this copy's", async () => {
      const inner = [NODE, 'node_modules/tswarn/dist/cli.js', 'run', '--', NODE, 'app.js'];
      const result = await projectWith(commit, [WARN]).node([
        `${OLDER}/dist/cli.js`,
        'run',
        '--max-warnings',
        '0',
        '--',
        ...inner,
      ]);
      assertOutcome(result, 1, /maxWarnings allows 0/);
    });
  });
}

describe("on the first release's core", () => {
  it('one notice says which copy to update', async () => {
    const result = await olderFirst('88c3ba0', "require('tswarn/register');");
    assertOutcome(result, 0, /Update the copy in .*older.node_modules.tswarn\./);
    assert.equal(occurrences(result.stderr, 'Update the copy'), 1);
  });

  for (const call of [
    't.warns(t.ConsoleWarning, () => {})',
    't.catchWarnings({ console: true }, () => {})',
    't.install({ everyCall: true })',
  ]) {
    it(`${call} fails`, async () => assertCode(await olderFirst('88c3ba0', call), 1));
  }

  it('a gate that it does not know does not pass', async () => {
    assertOutcome(
      await olderFirst('88c3ba0', '', { TSWARN_TARGET_NODE: '26' }),
      1,
      /cannot use TSWARN_TARGET_NODE\. Update the copy/,
    );
  });
});
