import assert from 'node:assert/strict';
import { catchWarnings, DeprecationWarning, UserWarning, warn } from 'tswarn';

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

  for (const [code, category] of Object.entries({
    FSTDEP022: DeprecationWarning,
    API_DEPRECATED: DeprecationWarning,
    MAX_DEPTH: UserWarning,
    DEPLOY_1: UserWarning,
  })) {
    it(`takes the code ${code} for a ${category.name}`, () =>
      assert.equal(catchWarnings(() => warn('x', code))[0].category, category));
  }

  it('takes its options in second place', () => {
    const record = catchWarnings(() => [warn(new DeprecationWarning('a'), { code: 'A1' }), warn('b', { code: 'B1' })]);
    assert.deepEqual(
      record.map(({ name, code }) => `${name} ${code}`),
      ['DeprecationWarning A1', 'UserWarning B1'],
    );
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
