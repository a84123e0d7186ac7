import assert from 'node:assert/strict';
import { assertCode, assertOutcome, Project, runApp, WARN } from '../../support/project';

describe('a rule that means something else', () => {
  it('keeps its meaning, so that an upgrade throws nothing', async () => {
    assertOutcome(await runApp([WARN], { TSWARN_FILTERS: 'error::@app' }), 0, /TswarnWarning: .* Write error:::@app/);
  });
});

describe('a folder with parentheses', () => {
  const run = (rule) =>
    new Project({ 'app/(shop)/page.js': WARN }).preloaded(['app/(shop)/page.js'], { TSWARN_FILTERS: rule });

  it('is a name in the glob of an ignore', async () => assert.equal((await run('ignore:::./app/(shop)/**')).all, ''));
  it('is matched by the repaired error rule', async () => assertCode(await run('error:::./app/[(]shop[)]/**'), 1));
});
