import assert from 'node:assert/strict';
import { likelyMistakeNotice } from '../../../src/core/rules/likely-mistakes';
import { parseRule } from '../../../src/core/rules/parse';

const noticeOf = (rule, dialect) => likelyMistakeNotice(parseRule(rule, 'a test', dialect));

describe('a rule that means something else', () => {
  for (const [rule, repaired, dialect = 'literal'] of [
    ['error:DeprecationWarning:@app', 'error::DeprecationWarning:@app'],
    ['error:DEP0005', 'error::DEP0005'],
    ['ignore:[DEP0005]', 'ignore::DEP0005'],
    ['error:@app', 'error:::@app'],
    ['error:@deps:DEP0005', 'error::DEP0005:@deps'],
    ['error::express', 'error:::express'],
    ['error::DEP005', 'error::DEP0005'],
    ['error::@app', 'error:::@app'],
    ['error::app.js:4', 'error:::app.js:4'],
    ['error:::DEP0005', 'error::DEP0005'],
    ['error::DEP0005,DEP0040', 'error::DEP0005 and error::DEP0040'],
    ['error::DeprecationWarning|FutureWarning:@app', 'error::DeprecationWarning:@app and error::FutureWarning:@app'],
    ['error::[DEP0005]', 'error::DEP0005'],
    ['error::DEP.*', 'error::DEP*'],
    ['error::builtins.DeprecationWarning', 'error::DeprecationWarning'],
    ['error:::__main__', 'error:::@app'],
    ['error:::express.*', 'error:::express'],
    ['error:::express|fastify', 'error:::express and error:::fastify'],
    ['error:::src', 'error:::./src'],
    ['error:.*deprecated', 'error:/.*deprecated/'],
    ['error:/.*second\\.$/s', 'error:/[^]*second\\.$/'],
    ['error:::./app/(shop)/**', 'error:::./app/[(]shop[)]/**'],
    ['ignore:[legacy]', 'ignore:"[legacy]"', 'regex'],
    ['ignore:[Vue warn].*', 'ignore:/\\[Vue warn\\].*/', 'regex'],
    ['ignore:use a || b', 'ignore:"use a || b"', 'regex'],
    [{ action: 'error', code: 'A1,B1' }, 'error::A1 and error::B1'],
  ]) {
    it(`such as ${JSON.stringify(rule)} is repaired to ${repaired}`, () => {
      assert.equal(noticeOf(rule, dialect)?.split(' Write ').at(-1), repaired);
      for (const each of repaired.split(' and ')) assert.equal(noticeOf(each, dialect), undefined);
    });
  }

  it('is told how to keep a text that only looks like a class', () => {
    assert.match(noticeOf('ignore:SupportWarning', 'literal'), /keep it, in quotes: "SupportWarning"/);
    assert.equal(noticeOf('ignore:"SupportWarning"', 'literal'), undefined);
  });
});

describe('a sound rule', () => {
  for (const [rule, dialect = 'regex'] of [
    ['ignore:[Dd]eprecated'],
    ['ignore:[a-z0-9]'],
    ['ignore:[legacy] old call'],
    ['ignore:[legacy]', 'literal'],
    ['ignore:old|legacy'],
    ['ignore:/api/v1 is old', 'literal'],
    ['ignore:/old/i'],
    ['ignore:Warning:DeprecationWarning'],
    ['ignore::FSTDEP*:@scope/*'],
    ['ignore:::chart.js'],
    ['error:::./{src,lib}/@(a|b)/**'],
    ['error:::./app/(shop)/page.js'],
  ]) {
    it(`such as ${rule} gets no notice`, () => assert.equal(noticeOf(rule, dialect), undefined));
  }
});
