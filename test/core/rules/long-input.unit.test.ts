import assert from 'node:assert/strict';
import { matches } from '../../../src/core/rules/match';
import { parseRule } from '../../../src/core/rules/parse';
import { kindOf } from '../../../src/core/warning/kind';

describe('a rule, on a message of over 10,000 characters,', () => {
  const subject = { kind: kindOf('Warning', undefined), message: `a+b*c ${'x'.repeat(20_000)} end` };
  const isMatch = (message) => matches(parseRule({ action: 'ignore', message }, 'a test', 'regex'), subject);

  it('sees all of it with an expression that cannot backtrack', () => {
    assert.deepEqual([/.*end$/, /a\+b\*c .* end/, /.*other/].map(isMatch), [true, true, false]);
  });

  it('sees only its start with any other', () => {
    assert.deepEqual([/.*b.*xx/, /.*b.*end/, /(.|\n)*end/].map(isMatch), [true, false, false]);
  });
});
