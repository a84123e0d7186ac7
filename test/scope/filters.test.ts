import assert from 'node:assert/strict';
import {
  catchWarnings,
  DeprecationWarning,
  filterWarnings,
  resetWarnings,
  simpleFilter,
  UserWarning,
  warn,
  withFilters,
} from 'tswarn';
import { printed, runApp } from '../support/project';
import { eventsOf, messages, tick } from '../support/records';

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

describe('a warning in a hot loop', () => {
  it('still feels each later change of rules, scopes, classes and subscribers', async () => {
    const app = [
      "const t = require('tswarn'); const seen = []; process.on('warning', ({ message }) => seen.push(message));",
      "const emit = (text, code) => { for (let i = 0; i < 3; i++) process.emitWarning(text, 'Hot', code); };",
      "const at = (text) => { emit(text); process.emitWarning(text, 'Hot'); };",
      "t.defineWarning('Hot', 'UserWarning'); emit('ignored'); emit('other code', 'KEEP');",
      "seen.push(t.catchWarnings(() => emit('recorded')).length);",
      "t.filterWarnings('once::Hot'); emit('once'); emit('once too'); t.filterWarnings('default::Hot'); at('per line');",
      "t.resetWarnings(); emit('ignored'); t.defineWarning('Hot', 'FutureWarning'); emit('moved');",
      "require('diagnostics_channel').subscribe('tswarn:warning', ({ outcome }) => seen.push(outcome)); emit('moved');",
      "process.on('exit', () => console.log(JSON.stringify(seen)));",
    ];
    const result = await runApp(app, { TSWARN_FILTERS: 'once,ignore::UserWarning,once::KEEP' });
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

describe('warn', () => {
  it('takes a class, a type name, a code or a warning', () => {
    const instance = new DeprecationWarning('d');
    const record = catchWarnings(() => {
      warn('a');
      warn('b', 'FutureWarning', { code: 'B1', detail: 'why' });
      warn('c', 'DEP9999');
      warn(instance);
    });
    assert.deepEqual(
      record.list.map(({ name, code, detail }) => [name, code, detail].join()),
      ['UserWarning,,', 'FutureWarning,B1,why', 'DeprecationWarning,DEP9999,', 'DeprecationWarning,,'],
    );
    assert.equal(record[3], instance);
  });

  it('refuses bad arguments', () => {
    for (const args of [
      [5],
      ['x', null],
      ['x', Error],
      ['x', UserWarning, { stacklevel: 0 }],
      ['x', UserWarning, { stackLevel: 2 }],
    ]) {
      assert.throws(() => warn(...args), TypeError);
    }
  });
});

describe('the channel', () => {
  it('publishes each outcome with its rule', () => {
    const events = eventsOf(() =>
      catchWarnings({ filters: ['once:b', 'ignore:c', 'error:d'] }, () => {
        for (const text of 'abbc') warn(text);
        assert.throws(() => warn('d'));
      }),
    );
    assert.deepEqual(
      events.map(({ warning, ...rest }) => [warning.message, ...Object.values(rest)].join(' ')),
      ['a recorded', 'b recorded once:b', 'b repeated once:b', 'c ignored ignore:c', 'd thrown error:d'],
    );
    assert.equal(events[3].warning.filename, __filename);
  });
});
