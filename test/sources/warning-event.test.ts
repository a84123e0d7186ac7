import assert from 'node:assert/strict';
import { assertCode, occurrences, Project, printed } from '../support/project';

describe('every way in', () => {
  const run = (filters) =>
    Project.from('sources/every-way').node(['--require', './save.js', '--import', 'tswarn/register', 'app.mjs'], {
      env: { TSWARN_FILTERS: filters },
    });

  for (const filters of ['', 'once']) {
    it(`is handled exactly once under the rules "${filters}"`, async () => {
      const result = await run(filters);
      assert.deepEqual(printed(result), [
        'direct heard',
        'direct shown',
        'named heard',
        'named shown',
        'saved heard',
        'saved shown',
      ]);
      assert.equal(occurrences(result.stderr, '(node:'), 3);
    });
  }

  it('reaches no listener when ignored', async () => {
    assert.deepEqual(printed(await run('ignore')), ['direct ignored', 'named ignored', 'saved ignored']);
  });

  it('leaves a warning from before a rule to Node', async () => {
    const project = new Project({
      'app.js': "process.emitWarning('early'); require('tswarn').filterWarnings('error');",
    });
    const result = await project.node(['app.js']);
    assertCode(result, 0);
    assert.match(result.stderr, /Warning: early/);
  });
});
