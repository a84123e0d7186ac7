import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  catchWarnings,
  DeprecationWarning,
  RuntimeWarning,
  UserWarning,
  Warning,
  WarningsRecorder,
  warn,
} from 'tswarn';
import { messages, tick } from '../../support/records';

describe('a recorder', () => {
  it('stays right while a long record is emptied with pop', () => {
    const record = catchWarnings(() => {
      for (let index = 0; index < 300; index++) warn(`${index}`, index % 2 ? UserWarning : RuntimeWarning);
    });
    assert.equal(record.pop(UserWarning).message, '1');
    assert.equal(record[0].message, '0');
    assert.equal(record[1].message, '2');
    assert.equal(record.at(-1).message, '299');
    assert.equal(record.pop().message, '0');
    assert.equal(record.length, 298);
    assert.equal(record[298], undefined);
    assert.equal(record.list[0].message, '2');
    const rest = Array.from({ length: 298 }, () => Number(record.pop().message));
    assert.deepEqual(
      rest,
      rest.map((_, index) => index + 2),
    );
    assert.equal(record.length, 0);
    assert.equal(record[0], undefined);
  });

  it('keeps a list that was taken earlier live after pop, however long it is', () => {
    const record = catchWarnings(() => {
      for (let index = 0; index < 150; index++) warn(`${index}`);
    });
    const { list } = record;
    record.pop();
    assert.deepEqual({ length: list.length, first: list[0].message }, { length: 149, first: '1' });
  });

  it('is an array that compares equal to a plain one', () => {
    const [empty, record] = [catchWarnings(() => 1), catchWarnings(() => [warn('a'), warn('b', RuntimeWarning)])];
    assert.deepEqual(empty, []);
    assert.deepEqual(record, [record[0], record[1]]);
    assert.notDeepEqual(record, []);
    assert.deepEqual([record instanceof WarningsRecorder, [] instanceof WarningsRecorder], [true, false]);
  });

  it('gives plain arrays from map, filter and slice, and as its list', () => {
    const record = catchWarnings(() => [warn('a'), warn('b')]);
    for (const plain of [record.map((each) => each), record.filter(Boolean), record.slice(), record.list])
      assert.equal(plain.pop().message, 'b');
    assert.equal(record.pop().message, 'a');
  });

  it("follows what an array's own methods do to it", () => {
    const record = catchWarnings(() => [warn('a'), warn('b', RuntimeWarning), warn('c')]);
    record.reverse().shift();
    assert.deepEqual(messages(record.findAll(UserWarning)), ['a']);
    assert.deepEqual(messages(record.list), ['b', 'a']);
  });

  it('is a live list', () => {
    const record = catchWarnings((live) => {
      const { list } = live;
      warn('a');
      warn('b');
      assert.equal(live.length, 2);
      assert.equal(live[1].message, 'b');
      assert.equal(live.at(-1).message, 'b');
      assert.equal(list.length, 2);
      live.clear();
      assert.equal(live.length, 0);
      assert.equal(live[0], undefined);
      assert.equal(list.length, 0);
      warn('c');
      return 42;
    });
    assert.deepEqual(messages(record), ['c']);
    assert.equal(record.result, 42);
  });

  it('pops the exact class first, then the most general subclass', () => {
    class Child extends UserWarning {}
    class Grandchild extends Child {}
    const record = catchWarnings(() => {
      for (const category of [Grandchild, Child, UserWarning, Child]) warn(category.name, category);
    });
    assert.deepEqual(
      [1, 2, 3].map(() => record.pop(UserWarning).message),
      ['UserWarning', 'Child', 'Child'],
    );
    assert.equal(record[0], record.pop());
    assert.throws(() => record.pop('DEP0005'), { name: 'AssertionError', message: /No DEP0005/ });
  });

  it('searches by class, name or code', () => {
    const record = catchWarnings(() => {
      clearTimeout(setTimeout(() => {}, 2 ** 31));
      warn('old', DeprecationWarning, { code: 'X1' });
    });
    assert.ok(record.contains(RuntimeWarning, { match: '32-bit' }));
    assert.ok(!record.contains('RuntimeWarning', { exact: true }));
    assert.deepEqual(messages(record.findAll('X1')), ['old']);
    assert.equal(record.findAll(Warning, { match: /o/g }).length, 2);
  });

  it('passes on what it recorded when the function throws', async () => {
    const failure = new Error('broken');
    const outer = await catchWarnings(async () => {
      const broken = async () => {
        warn('before');
        throw failure;
      };
      await assert.rejects(catchWarnings(broken), (error) => error === failure);
    });
    assert.deepEqual(messages(outer), ['before']);
  });

  it('leaves a late warning to the nearest open scope', async () => {
    let late;
    const outer = await catchWarnings(async () => {
      const inner = catchWarnings(() => {
        late = tick().then(() => warn('late'));
      });
      await late;
      assert.equal(inner.length, 0);
    });
    assert.deepEqual(messages(outer), ['late']);
  });

  it('takes the warnings of earlier work only when global, and never those of a sibling', async () => {
    const outer = await catchWarnings(async () => {
      const earlier = (text) => tick().then(() => warn(text));
      const first = earlier('first');
      assert.deepEqual(messages(await catchWarnings(() => first)), []);
      const both = Promise.all([earlier('second'), catchWarnings(() => earlier('sibling'))]);
      assert.deepEqual(messages(await catchWarnings({ global: true }, () => both)), ['second']);
    });
    assert.deepEqual(messages(outer), ['first']);
  });

  const forms = {
    callback: (work) => catchWarnings(work),
    async using(work) {
      using record = catchWarnings();
      await work();
      return record;
    },
  };
  for (const [form, record] of Object.entries(forms)) {
    it(`keeps 1,000 interleaved ${form} scopes apart`, async () => {
      const work = (id) => async () => {
        warn(`${id} sync`);
        await sleep(id % 7);
        process.emitWarning(`${id} timer`);
        await tick();
        warn(`${id} immediate`);
      };
      const records = await Promise.all(Array.from({ length: 1000 }, (_, id) => record(work(id))));
      for (const [id, each] of records.entries()) {
        assert.deepEqual(messages(each), [`${id} sync`, `${id} timer`, `${id} immediate`]);
      }
    });
  }
});
