import assert from 'node:assert/strict';
import { catchWarnings, DeprecationWarning, deprecatedCall, doesNotWarn, TswarnWarning, warn, warns } from 'tswarn';

const old = () => warn('old call is deprecated', DeprecationWarning);
const noticesOf = (call) =>
  catchWarnings(call)
    .findAll(TswarnWarning)
    .map(({ message }) => message);

describe('an assertion that would pass for nothing', () => {
  for (const [title, call, advice] of [
    ['a message in place of a category', () => doesNotWarn('some message', old), /\{ match: "some message" \}/],
    ["one word of the warning's text", () => doesNotWarn('deprecated', old), /\{ match: "deprecated" \}/],
    ['two codes in one string', () => doesNotWarn('A1,B1', old), /pass an array/],
    ['options after the function', () => warns(old, { match: 'nothing like it' }), /Put it before the function/],
    ['options after the function of a recorder', () => catchWarnings(old, { global: true }), /Put it before/],
    [
      'a class after a function that may take it',
      () => warns((..._) => old(), TswarnWarning),
      /got TswarnWarning after/,
    ],
    ['a code after the function', () => warns(old, 'DEP0005'), /Put it before/],
    ['a class that is undefined', () => warns(undefined, old), /Check the import/],
    [
      'a generator',
      () =>
        doesNotWarn(function* () {
          yield old();
        }),
      /body does not run/,
    ],
  ]) {
    it(`gets a notice for ${title}`, () => assert.match(noticesOf(call).join(), advice));
  }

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
