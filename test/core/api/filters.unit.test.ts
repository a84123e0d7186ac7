import assert from 'node:assert/strict';
import { catchWarnings, filterWarnings, resetWarnings, simpleFilter, UserWarning, warn, withFilters } from 'tswarn';
import { messages, tick } from '../../support/records';

describe('rules from code', () => {
  it('let the innermost scope win, and end with it', () => {
    const record = catchWarnings({ filters: 'ignore' }, () => {
      withFilters('always', () => {
        warn('kept');
        simpleFilter('error', UserWarning);
        assert.throws(() => warn('thrown'), UserWarning);
      });
      warn('dropped');
      resetWarnings();
      warn('after reset');
    });
    assert.deepEqual(messages(record), ['kept', 'after reset']);
  });

  it('remember repeats in the scope that owns the rule, until a rule is added there', () => {
    const record = catchWarnings({ filters: 'once' }, () => {
      for (let request = 0; request < 3; request++) withFilters('ignore::DEP0040', () => warn('first'));
      filterWarnings('ignore::DEP0005');
      warn('first');
    });
    assert.deepEqual(messages(record), ['first', 'first']);
  });

  it("return the function's value, sync or async, and keep concurrent scopes apart", async () => {
    assert.equal(
      withFilters('ignore', () => 7),
      7,
    );
    const work = async () => {
      await tick();
      warn('x');
      return 'done';
    };
    const [strict, lenient] = await Promise.allSettled([withFilters('error', work), withFilters('ignore', work)]);
    assert.ok(strict.reason instanceof UserWarning);
    assert.equal(lenient.value, 'done');
  });

  it('cover the work that a lazy thenable starts', async () => {
    // biome-ignore lint/suspicious/noThenProperty: this is the thenable
    const query = { then: (resolve) => resolve(warn('on then') ?? 'rows') };
    assert.equal(await withFilters('ignore', () => query), 'rows');
  });

  it('add none of the rules when one is bad', () => {
    const record = catchWarnings(() => {
      assert.throws(() => filterWarnings('ignore', 'nonsense'), TypeError);
      warn('still recorded');
    });
    assert.equal(record.length, 1);
  });
});
