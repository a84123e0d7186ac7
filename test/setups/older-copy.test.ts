import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import * as api from 'tswarn';
import { assertCode, assertOutcome, NODE, Project, printed, REPOSITORY, WARN } from '../support/project';

const RELEASED = '88c3ba0';
const OLDER = 'node_modules/older/node_modules/tswarn';

describe(`beside the released copy of ${RELEASED}`, () => {
  let built;
  before(async () => {
    built = new Project({}, { bare: true });
    execSync(`git archive ${RELEASED} | tar -x -C "${built.root}"`, { cwd: REPOSITORY });
    assertCode(await built.node(['scripts/build.mjs']), 0);
  });
  const project = (lines) => {
    const copy = new Project({ 'node_modules/older/index.js': "module.exports = require('tswarn');", 'app.js': lines });
    for (const part of ['dist', 'package.json'])
      cpSync(built.path(part), copy.path(`${OLDER}/${part}`), { recursive: true });
    return copy;
  };
  const olderFirst = (line, env) =>
    project(["const older = require('older'); const t = require('tswarn');", line]).node(['app.js'], { env });

  it('every export exists when that one supplies the core', async () => {
    const names = printed(
      await olderFirst("console.log(JSON.stringify(Object.keys(t).filter((name) => typeof t[name] === 'function')))"),
    );
    assert.deepEqual(names.sort(), Object.keys(api).sort());
  });

  it('its features work through this one', async () => {
    assert.equal(printed(await olderFirst("console.log(t.warns(older.UserWarning, () => t.warn('x'))[0].lineno);")), 2);
  });

  for (const call of [
    't.warns(t.ConsoleWarning, () => {})',
    't.catchWarnings({ console: true }, () => {})',
    't.install({ everyCall: true })',
  ]) {
    it(`${call} says which copy to update`, async () =>
      assertOutcome(await olderFirst(call), 1, /Update the copy in .*older.node_modules.tswarn\./));
  }

  it('a variable that it does not know says so too, and its gate does not pass', async () => {
    assertOutcome(
      await olderFirst('', { TSWARN_TARGET_NODE: '26' }),
      1,
      /cannot use TSWARN_TARGET_NODE.*Update the copy/s,
    );
  });

  it("its library works on this one's core", async () => {
    const app = [
      "require('tswarn'); const { catchWarnings, warn } = require('older');",
      "console.log(catchWarnings(() => warn('x'))[0].lineno);",
    ];
    assert.equal(printed(await project(app).node(['app.js'])), 2);
  });

  it("its preload's rules hold on this one's core, beside a newer setting", async () => {
    const env = { TSWARN_FILTERS: 'ignore::X1,ignore::ConsoleWarning', TSWARN_CONSOLE: '1' };
    const result = await project(["require('tswarn');", WARN, "console.warn('x');"]).node(
      ['-r', `./${OLDER}/dist/register.js`, 'app.js'],
      { env },
    );
    assert.deepEqual([result.code, result.all], [0, '']);
  });

  it("this one's run sees through its command", async () => {
    const result = await project([WARN]).run(
      ['--max-warnings', '0'],
      [NODE, `${OLDER}/dist/cli.js`, 'run', '--', NODE, 'app.js'],
    );
    assertOutcome(result, 1, /maxWarnings allows 0/);
  });
});
