import assert from 'node:assert/strict';
import { ZERO } from '../../support/gate';
import { assertCode, assertOutcome, IS_WINDOWS, Project, runApp, summaryOf, WARN } from '../../support/project';

const QUIET = 'ignore::ExperimentalWarning';
const EXECVE = "process.execve('/bin/sh', ['sh', '-c', 'echo replaced']);";

(process.execve === undefined || IS_WINDOWS ? describe.skip : describe)('process.execve', () => {
  it("does not skip the preload's gate", async () => {
    const result = await runApp([WARN, EXECVE], { TSWARN_MAX_WARNINGS: '0', TSWARN_FILTERS: QUIET });
    assertOutcome(result, 1, /maxWarnings allows 0/);
    assert.equal(result.stdout, '');
  });

  it('goes ahead once the gate has passed', async () => {
    const result = await runApp([EXECVE], { TSWARN_MAX_WARNINGS: '0', TSWARN_FILTERS: QUIET });
    assert.deepEqual({ code: result.code, stdout: result.stdout }, { code: 0, stdout: 'replaced\n' });
  });

  it('does not hide a caught error from a start-up rule', async () => {
    assertOutcome(await runApp([`try { ${WARN} } catch {}`, EXECVE], { TSWARN_FILTERS: 'error::X1' }), 1, /old call/);
  });

  it('writes no baseline from the part that came before it', async () => {
    const env = { TSWARN_BASELINE: 'b.json', TSWARN_UPDATE_BASELINE: '1' };
    assertOutcome(await runApp([WARN, EXECVE], env), 1, /was not updated/);
  });

  it('loses no repeat under tswarn run, and keeps the watch on the next Node', async () => {
    const env = "{ ...process.env, NODE_OPTIONS: '' }";
    const app = [`for (const _ of 'ab') ${WARN}`, `process.execve(process.execPath, ['node', 'next.js'], ${env});`];
    const result = await new Project({ 'app.js': app, 'next.js': WARN }).run([...ZERO, '-W', QUIET]);
    assertCode(result, 1);
    assert.match(summaryOf(result), /app\.js:1.*2 times.*next\.js:1.*3 warnings in 2 groups/s);
  });
});
