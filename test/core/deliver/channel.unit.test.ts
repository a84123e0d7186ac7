import assert from 'node:assert/strict';
import { catchWarnings, warn } from 'tswarn';
import { eventsOf } from '../../support/records';

describe('the channel', () => {
  it('publishes each outcome with its rule', () => {
    const events = eventsOf(() =>
      catchWarnings({ filters: ['once:b', 'ignore:c', 'error:d'] }, () => {
        for (const text of 'abbc') warn(text);
        assert.throws(() => warn('d'));
      }),
    );
    assert.deepEqual(
      events.map(({ warning, test, ...rest }) => [warning.message, ...Object.values(rest)].join(' ')),
      ['a recorded', 'b recorded once:b', 'b repeated once:b', 'c ignored ignore:c', 'd thrown error:d'],
    );
    assert.equal(events[3].warning.filename, __filename);
  });
});
