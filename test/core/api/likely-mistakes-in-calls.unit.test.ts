import assert from 'node:assert/strict';
import {
  catchWarnings,
  DeprecationWarning,
  deprecatedCall,
  doesNotWarn,
  recwarn,
  TswarnWarning,
  warn,
  warns,
} from 'tswarn';

const old = () => warn('old call is deprecated', DeprecationWarning);
const noticesOf = (call) =>
  catchWarnings(call)
    .findAll(TswarnWarning)
    .map(({ message }) => message);

describe('an assertion that would pass for nothing', () => {
  for (const [title, call, advice] of [
    ['a message in place of a category', () => doesNotWarn('some message', old), /\{ match: "some message" \}/],
    ['two codes in one string', () => doesNotWarn('A1,B1', old), /pass an array/],
    ["a code of Node's that lacks a digit", () => doesNotWarn('DEP005', old), /Did you mean "DEP0005"/],
    [
      'a misspelling of a type that came',
      () => doesNotWarn('AcmeWarnig', () => warn('x', 'AcmeWarning')),
      /"AcmeWarning"\?/,
    ],
    ['options after a function that may take them', () => warns((..._) => old(), { match: 'x' }), /Put it before/],
    [
      'a class after a function that may take it',
      () => warns((..._) => old(), TswarnWarning),
      /got TswarnWarning after/,
    ],
    ['a code after a bound function', () => warns(old.bind(null), 'FSTDEP022'), /Put it before/],
    [
      'a class after a function with a parameter',
      () => warns((_options) => old(), DeprecationWarning),
      /Put it before/,
    ],
    ['a RegExp after a function with a parameter', () => warns((_url) => old(), /nope/), /got \/nope\/ after/],
    ['a message as the category of a search', () => catchWarnings(old).contains('old call'), /\{ match: "old call" \}/],
    ['a class that is undefined', () => warns(undefined, old), /Check the import/],
  ]) {
    it(`gets a notice for ${title}`, () => assert.match(noticesOf(call).join(), advice));
  }

  it('is an error for a function that recwarn() would never run', () =>
    assert.throws(() => recwarn(old), /recwarn\(\) got a function.*catchWarnings/s));

  it('says how to combine a pattern with options', () =>
    assert.throws(() => warns(DeprecationWarning, /old/, { count: 2 }, old), /pass it as `match`/));

  it('names a promise in place of a function without printing its internals', () =>
    assert.throws(() => doesNotWarn(Promise.resolve()), /got a promise in place of a function/));

  it('is not one whose function takes such an argument, or that takes any warning', () => {
    assert.deepEqual(
      noticesOf(() => [warns((_options) => old(), { count: 2 }), warns(old), doesNotWarn('DEP0005', old)]),
      [],
    );
  });

  it('is not mistaken for the error that its function throws', () => {
    const neverWarns = () => {
      throw new RangeError('size must be positive');
    };
    assert.throws(() => assert.throws(() => deprecatedCall(neverWarns), /size must be positive/), /did not match/);
  });
});
