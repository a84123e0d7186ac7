import assert from 'node:assert/strict';
import { ESCAPE, itIsWatched, ZERO } from '../support/gate';
import { assertCode, assertOutcome, IS_WINDOWS, NODE, Project, WARN } from '../support/project';

const GATE = ['--baseline', 'b.json'];
const escaping = (flags, app = WARN, files = {}) => new Project({ 'app.js': app, ...files }).run(flags, ESCAPE);
const describeOnPosix = IS_WINDOWS ? describe.skip : describe;

describeOnPosix('a warning that an unwatched Node printed', () => {
  itIsWatched('that only stderr shows', (line) => escaping(ZERO, line));

  it('is listed with no line, and tswarn says that a process ran unwatched', async () => {
    assertOutcome(
      await escaping(ZERO),
      1,
      /\n {2}DeprecationWarning \[X1\]: old call\n.*a process ran unwatched, and printed 1 warning/s,
    );
  });

  it("counts when it is depd's", async () => {
    assertOutcome(
      await escaping(ZERO, "require('depd')('lib')('old call');"),
      1,
      /DeprecationWarning: old call\n.*1 group of/s,
    );
  });

  it('is dropped by an ignore rule, which then counts as used', async () => {
    assertCode(await escaping([...ZERO, '--unused-filters', 'error', '-W', 'ignore:old:DeprecationWarning']), 0);
  });

  it('goes by the last rule that matches', async () => {
    assertCode(await escaping(['-W', 'error', '-W', 'ignore::X1']), 0);
  });

  it('fails the run under an error rule', async () => {
    assertOutcome(await escaping(['-W', 'error::X1']), 1, /an error rule fails this run:\n.*old call.*unwatched/);
  });

  it("falls under the config file's categories", async () => {
    const files = { 'tswarn.json': { categories: { Odd: 'FutureWarning' }, filters: ['error::FutureWarning'] } };
    assertCode(await escaping([], "process.emitWarning('x', 'Odd');", files), 1);
  });

  it('is in the report, for a gate on the shards', async () => {
    const project = new Project({ 'app.js': WARN });
    assertCode(await project.run(['--report', 'r.json'], ESCAPE), 0);
    assertOutcome(await project.tswarn(['report', ...ZERO, 'r.json']), 1, /ran unwatched/);
  });

  it('is accepted by an older baseline that knew its line', async () => {
    const accepted = [{ file: 'app.js', name: 'DeprecationWarning', code: 'X1', count: 1 }];
    assertCode(await escaping(GATE, WARN, { 'b.json': { version: 2, accepted } }), 0);
  });

  it('is accepted as the failure says, and kept by a run that cannot read stderr', async () => {
    const project = new Project({ 'app.js': WARN, 'quiet.js': '', 'b.json': { version: 3, accepted: [] } });
    assertOutcome(await project.run(GATE, ESCAPE), 1, /must not be a terminal.*--update-baseline.* 2> /);
    assertCode(await project.run([...GATE, '--update-baseline'], ESCAPE), 0);
    for (const change of ['UPDATE', 'PRUNE']) {
      assertCode(
        await project.preloaded(['quiet.js'], { TSWARN_BASELINE: 'b.json', [`TSWARN_${change}_BASELINE`]: '1' }),
        0,
      );
    }
    assertCode(await project.run(GATE, ESCAPE), 0);
    await project.run([...GATE, '--prune-baseline'], [NODE, 'quiet.js']);
    assert.deepEqual(project.json('b.json').accepted, []);
  });
});

describeOnPosix('a warning that a watched process printed', () => {
  for (const [title, line] of [
    ["Node's", WARN],
    ["depd's", "require('depd')('lib')('old call');"],
  ]) {
    it(`is counted once, in ${title} format`, async () => {
      const result = await new Project({ 'app.js': line }).run(['--max-warnings', '1', '--format', 'node']);
      assertOutcome(result, 0, /^(?!.*unwatched).*old call.*1 warning in 1 group/s);
    });
  }

  it('is counted once when that process has long ended', async () => {
    const app = [
      "const { stderr } = require('child_process').spawnSync(process.execPath, ['child.js']);",
      'setTimeout(() => process.stderr.write(stderr), 1200);',
    ];
    assertOutcome(
      await new Project({ 'app.js': app, 'child.js': WARN }).run(['--max-warnings', '1']),
      0,
      /1 warning in/,
    );
  });
});

describeOnPosix('the warning of a child process that opted out', () => {
  for (const [title, line] of Object.entries({
    'for its environment': "require('child_process').fork('job.js', { env: {} });",
    'with what that starts':
      "require('child_process').execSync('$NODE job.js; true', { env: { NODE: process.execPath } });",
    'by TSWARN_DISABLE in a shell line': "require('child_process').execSync('TSWARN_DISABLE=1 node job.js');",
  })) {
    it(`${title} gets a notice, and fails no gate`, async () => {
      const result = await new Project({ 'app.js': line, 'job.js': WARN }).run([...ZERO, '-W', 'error']);
      assertOutcome(
        result,
        0,
        /is not counted: DeprecationWarning \[X1\]: old call.*tswarn: 1 child process was not watched/s,
      );
    });
  }
});
