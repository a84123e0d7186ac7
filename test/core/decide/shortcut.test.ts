import assert from 'node:assert/strict';
import { Project, printed } from '../../support/project';

describe('a warning in a hot loop', () => {
  it('still feels each later change of rules, scopes, classes and subscribers', async () => {
    const result = await Project.from('decide/hot-loop').preloaded(['app.js'], {
      TSWARN_FILTERS: 'once,ignore::UserWarning,once::KEEP',
    });
    assert.deepEqual(printed(result), [
      3,
      'repeated',
      'repeated',
      'repeated',
      'other code',
      'once',
      'once too',
      'per line',
      'per line',
      'moved',
    ]);
  });
});
