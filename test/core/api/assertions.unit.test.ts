import assert from 'node:assert/strict';
import {
  catchWarnings,
  DeprecationWarning,
  deprecatedCall,
  doesNotWarn,
  FutureWarning,
  RuntimeWarning,
  UserWarning,
  warn,
  warns,
  withFilters,
} from 'tswarn';
import { messages, thrownBy, tick } from '../../support/records';

/** The failure of an assertion, without the warnings that it passes on. */
const failureOf = (fn) => thrownBy(() => withFilters('ignore', fn));

describe('warns', () => {
  it('takes every call form', async () => {
    const add = (a, b) => warn('must be 3', RuntimeWarning) ?? a + b;
    assert.equal(warns(add, 1, 2).result, 3);
    assert.equal(warns(RuntimeWarning, add, 1, 2).result, 3);
    assert.equal(warns({ match: 'be 3' }, add, 1, 2).result, 3);
    assert.equal(warns([RuntimeWarning, 'DEP0005'], { match: /must be \d+$/, count: 1 }, add, 1, 2).result, 3);
    assert.equal((await warns(async () => add(1, 2))).result, 3);
    assert.equal(deprecatedCall((value) => warn('soon', FutureWarning) ?? value, 5).result, 5);
  });

  const old = () => warn('v1 is old', DeprecationWarning);
  for (const [title, call] of Object.entries({
    'a pattern alone': (pattern) => warns(pattern, old),
    'a pattern after a category': (pattern) => warns(DeprecationWarning, pattern, old),
    'a text after a category': (pattern) => warns(DeprecationWarning, pattern.source, old),
    'a pattern in deprecatedCall': (pattern) => deprecatedCall(pattern, old),
    'a pattern after the function': (pattern) => warns(old, pattern),
    'a class and a pattern after the function': (pattern) => warns(old, DeprecationWarning, pattern),
    'a pattern in a block': (pattern) => {
      using _record = warns(DeprecationWarning, pattern.source);
      old();
    },
  })) {
    it(`checks ${title}`, () => {
      call(/old/);
      assert.match(failureOf(() => call(/new/)).message, /^DID NOT WARN/);
    });
  }

  it('checks a class after the function, as assert.throws has it', () => {
    warns(old, DeprecationWarning);
    assert.match(failureOf(() => warns(old, FutureWarning)).message, /Expected FutureWarning/);
  });

  it('passes a pattern on to a function that can take it', () => {
    const pattern = /other/;
    // The outer recorder takes the notice that such a call gets.
    catchWarnings(() => assert.equal(warns((given) => old() ?? given, pattern).result, pattern));
  });

  it('checks at the end of a using block', () => {
    const block = (work) => {
      using _record = warns(UserWarning);
      work();
    };
    block(() => warn('x'));
    assert.throws(() => block(() => {}), /DID NOT WARN/);
  });

  it('fails with what was expected, what arrived, a hint and a stack that starts in the caller', async () => {
    const error = await withFilters('ignore', () =>
      warns(UserWarning, { match: 'new' }, async () => tick().then(() => warn('old'))),
    ).catch((e) => e);
    assert.ok(error instanceof assert.AssertionError);
    assert.match(
      error.message,
      /^DID NOT WARN\. Expected UserWarning matching "new"\.\n1 warning arrived:\n {2}test\/core\/api\/assertions\.unit\.test\.ts:\d+: UserWarning: old\nHint: The class matched/,
    );
    assert.match(
      error.stack.split('\n').find((line) => line.startsWith('    at ')),
      /assertions\.unit\.test\.ts/,
    );
  });

  it('demands an exact count', () => {
    assert.match(
      failureOf(() => warns({ count: 1 }, () => [warn('a'), warn('a')])).message,
      /^DID NOT WARN exactly 1 time.*2 matched/,
    );
  });

  it('keeps everything, and passes on the same objects for what it did not match', () => {
    const outer = catchWarnings(() => warns(UserWarning, () => [warn('wanted'), warn('other', FutureWarning)]));
    assert.deepEqual(messages(outer), ['other']);
    assert.deepEqual(messages(outer.result), ['wanted', 'other']);
    assert.equal(outer[0], outer.result[1]);
    assert.match(outer[0].line, /warn\('other'/);
  });

  it("throws an outer rule's error from the call, unless another is on its way out", () => {
    const both = () => [warn('wanted'), warn('other', FutureWarning)];
    assert.throws(() => withFilters('error', () => warns(UserWarning, both)), FutureWarning);
    assert.throws(() => withFilters('error', () => warns(UserWarning, () => both().missing())), TypeError);
  });

  it('still checks when the function throws', () => {
    const broken = new RangeError('broken');
    const fail = () => {
      throw broken;
    };
    assert.equal(
      thrownBy(() => warns(() => warn('x') ?? fail())),
      broken,
    );
    const error = thrownBy(() => warns(fail));
    assert.match(error.message, /^DID NOT WARN.*The function threw/s);
    assert.doesNotMatch(error.message, /RangeError|broken/);
    assert.equal(error.cause, broken);
    assert.equal(thrownBy(() => warns(() => assert.fail('mine'))).message, 'mine');
  });

  it('hints at a match outside its async context, and at one that an inner rule dropped', async () => {
    const error = await withFilters('ignore', async () => {
      const earlier = tick().then(() => warn('elsewhere'));
      return warns(() => earlier).catch((failure) => failure);
    });
    assert.match(error.message, /outside this async context \(test\/core\/api.*elsewhere\).*global: true/);
    assert.match(failureOf(() => warns(() => withFilters('ignore', () => warn('x')))).message, /was ignored by a rule/);
  });

  for (const [args, complaint] of [
    [[null, () => {}], /warns\(fn\).*doesNotWarn\(fn\)/],
    [[UserWarning, 'legacy()'], /as in warns\(category, .*\(\) =>/],
    [['legacy()'], /To run it, write warns\(/],
    [[function* () {}], /generator does not run its body/],
    [[UserWarning, undefined], /rather than what it returns/],
    [[UserWarning, Promise.resolve()], /rather than what it returns/],
    [[TypeError, () => {}], /not a category/],
    [[[/old/], () => {}], /not a category/],
    [[[], () => {}], /list is empty/],
    [[{ mach: 'x' }, () => {}], /Did you mean "match"/],
    [[{ count: -1 }, () => {}], /not a count/],
  ]) {
    it(`refuses misuse with ${complaint}`, () =>
      assert.throws(() => warns(...args), { name: 'TypeError', message: complaint }));
  }
});

describe('doesNotWarn', () => {
  it('gives a notice for a misspelled class, which could never fail', () => {
    assert.match(catchWarnings(() => doesNotWarn('FutureWarnin', () => {})).pop().message, /"FutureWarning"\?/);
  });

  it('takes a pattern', () => {
    withFilters('ignore', () => doesNotWarn(UserWarning, 'other', () => warn('oops')));
    assert.match(failureOf(() => doesNotWarn(/oo/, () => warn('oops'))).message, /^DID WARN/);
  });

  it('fails on what it was asked about, and passes the rest on', () => {
    assert.match(failureOf(() => doesNotWarn(() => warn('oops'))).message, /^DID WARN.*UserWarning: oops/s);
    assert.deepEqual(messages(catchWarnings(() => doesNotWarn(DeprecationWarning, () => warn('other')))), ['other']);
  });
});

describe('an assertion with a text in place of a category', () => {
  it('fails with a hint at match', () =>
    assert.throws(() => warns('going away', () => {}), /For text, pass \{ match: "going away" \}/));
});
