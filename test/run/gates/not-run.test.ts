import assert from 'node:assert/strict';
import { ZERO } from '../../support/gate';
import { assertCode, assertOutcome, NODE, Project, tool, WARN } from '../../support/project';

describe('with TSWARN_DISABLE', () => {
  const env = { TSWARN_DISABLE: '1' };
  const NOTICE = /no gate or error rule was applied, because TSWARN_DISABLE turns tswarn off/;

  for (const [title, words, files] of [
    ['a typed gate', ['run', ...ZERO], {}],
    ["an audit's gate", ['audit', ...ZERO], {}],
    ["the config file's gate", ['run'], { 'tswarn.json': { maxWarnings: 0 } }],
    ['a config file that cannot be read', ['run'], { 'tswarn.json': '{' }],
  ]) {
    it(`the command says that it has not applied ${title}`, async () =>
      assertOutcome(
        await new Project({ 'app.js': WARN, ...files }).tswarn([...words, NODE, 'app.js'], { env }),
        0,
        NOTICE,
      ));
  }

  it('the command adds nothing to the output if there is no gate', async () =>
    assert.equal((await new Project({ 'app.js': '' }).run([], undefined, { env })).all, ''));

  it('tswarn report applies its gates', async () => {
    const project = new Project({ 'app.js': WARN });
    await project.entries();
    assertOutcome(await project.tswarn(['report', ...ZERO, 'r.json'], { env }), 1, /maxWarnings allows 0/);
  });
});

describe("a gate's flag that npm has kept for itself", () => {
  it('is a usage error, before the command starts', async () => {
    const env = { npm_lifecycle_script: 'tswarn run', npm_config_max_warnings: '0' };
    const result = await new Project({ 'app.js': "console.log('ran');" }).run([], undefined, { env });
    assertOutcome(result, 2, /--max-warnings did not reach tswarn/);
    assert.equal(result.stdout, '');
  });
});

describe('a runner that replays saved results makes the run incomplete', () => {
  it('in vitest --merge-reports, with the plugin or under the command', async () => {
    const project = new Project({
      'vitest.config.mjs': "import { tswarn } from 'tswarn/vitest';\nexport default { plugins: [tswarn()] };",
      'a.test.mjs': `import { test } from 'vitest';\ntest('old', () => { ${WARN} });`,
    });
    const vitest = [tool('vitest', 'vitest.mjs'), 'run'];
    assertCode(await project.node([...vitest, '--reporter=blob']), 0);
    for (const result of await Promise.all([
      project.node([...vitest, '--merge-reports'], { env: { TSWARN_MAX_WARNINGS: '0' } }),
      project.run(ZERO, [NODE, ...vitest, '--merge-reports']),
    ]))
      assertOutcome(result, 1, /incomplete.*replays saved results/s);
  });

  it('in node --test-rerun-failures, once a test has passed', async function () {
    if (!process.allowedNodeEnvironmentFlags.has('--test-rerun-failures')) this.skip();
    const project = new Project({ 'a.test.js': "require('node:test')('passes', () => {});" });
    const words = ['--test', '--test-rerun-failures=state.json'];
    assertCode(await project.run(ZERO, [NODE, ...words]), 0);
    for (const result of await Promise.all([
      project.run(ZERO, [NODE, ...words]),
      project.node(['--require', 'tswarn/node-test', ...words], { env: { TSWARN_MAX_WARNINGS: '0' } }),
    ]))
      assertOutcome(result, 1, /incomplete.*skips the tests that state\.json lists/s);
  });
});
