import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import fc from 'fast-check';
import {
  catchWarnings,
  DeprecationWarning,
  deprecatedCall,
  doesNotWarn,
  FutureWarning,
  UserWarning,
  Warning,
  warn,
  warns,
  withFilters,
} from 'tswarn';

const RUNS = { seed: 1, numRuns: 3000 };
const emit = () => warn('old() is going away', DeprecationWarning, { code: 'DB1' });

// Each argument comes with whether it is true of that one warning, under any reading. Nothing here knows the parser.
const TRUE = [
  ...[Warning, DeprecationWarning, [UserWarning, DeprecationWarning], ['X9', 'DB1']],
  ...[
    'DB1',
    'DeprecationWarning',
    'going away',
    'going',
    /going/,
    { match: 'away' },
    { match: /old/ },
    { match: 'DB1' },
  ],
];
const FALSE = [
  ...[UserWarning, FutureWarning, [UserWarning], ['X9'], 'FSTDEP022', 'UserWarning', 'other text', 'other'],
  ...[/other/, { match: 'other' }, { match: /other/ }],
];
const UNSUPPORTED = [
  ...[3, true, null, TypeError, [/going/], [], { name: 'UserWarning' }, { code: 'DB1' }, new UserWarning('x')],
  Promise.resolve(),
];
const PREDICATES = [(warning) => warning?.code === 'DB1', (warning) => warning instanceof UserWarning];

/** Functions that emit the warning, each with the arguments that it takes. */
const FUNCTIONS = [
  [() => emit()],
  [(/* none */) => emit()],
  [emit],
  [
    {
      method() {
        emit();
      },
    }.method,
  ],
  [
    function named() {
      emit();
    },
  ],
  [(_size) => emit(), 1],
  [(_size = [1, 2], { _flag, ..._rest } = {} as never) => emit(), 1, {}],
];

const expectations = (...more) =>
  fc.array(
    fc.oneof(
      { weight: 4, arbitrary: fc.constantFrom(...TRUE) },
      { weight: 3, arbitrary: fc.constantFrom(...FALSE) },
      { weight: 1, arbitrary: fc.constantFrom(...UNSUPPORTED, ...more) },
    ),
    { maxLength: 4 },
  );
const calls = fc
  .tuple(expectations(...PREDICATES), fc.constantFrom(...FUNCTIONS), fc.nat(4))
  .map(([expected, fn, position]) => ({ expected, args: expected.toSpliced(position, 0, ...fn) }))
  // A predicate that comes first and gets no function as its one argument cannot be told from the function under test.
  .filter(({ args }) => {
    const first = args.findIndex((each) => PREDICATES.includes(each) || FUNCTIONS.some(([fn]) => fn === each));
    return !PREDICATES.includes(args[first]) || FUNCTIONS.some(([fn]) => fn === args[first + 1]);
  });

const isTrue = (expected) => expected.every((each) => TRUE.includes(each));
const isUnderstood = (expected) => expected.every((each) => TRUE.includes(each) || FALSE.includes(each));
/** A string in the position of the other reading makes a positive check fail, which errs on the safe side. */
const isAmbiguous = (expected) => expected.some((each) => typeof (each?.match === 'DB1' ? 'DB1' : each) === 'string');

function outcomeOf(call) {
  try {
    return withFilters(['ignore', 'ignore::TswarnWarning'], call) === false ? 'fails' : 'passes';
  } catch (error) {
    if (error.code === 'ERR_TSWARN_INVALID' && error instanceof TypeError) return 'is refused';
    if (error instanceof assert.AssertionError) return 'fails';
    throw error;
  }
}

/** Checks a property, and that the generated calls reached all three outcomes. */
function assertSound(arbitrary, call, isNegative = false) {
  const seen = new Set();
  const property = fc.property(arbitrary, ({ expected, args }) => {
    const outcome = outcomeOf(() => call(...args));
    seen.add(outcome);
    if (outcome === 'is refused') return;
    const message = `${inspect(args, { breakLength: Infinity, depth: 1 })} ${outcome}`;
    assert.ok(isUnderstood(expected), message);
    if (isNegative) assert.equal(outcome === 'fails', isTrue(expected), message);
    else if (outcome === 'passes') assert.ok(isTrue(expected), message);
    else assert.ok(!isTrue(expected) || isAmbiguous(expected), message);
  });
  fc.assert(property, RUNS);
  assert.equal(seen.size, 3);
}

describe('any list of arguments gives the right answer or a TypeError', () => {
  const searches = expectations(...PREDICATES).map((expected) => ({ expected, args: expected }));

  it('in warns', () => assertSound(calls, warns));
  it('in deprecatedCall', () => assertSound(calls, deprecatedCall));
  it('in doesNotWarn', () => assertSound(calls, doesNotWarn, true));
  it('in contains', () => assertSound(searches, (...args) => catchWarnings(emit).contains(...args)));
  it('in findAll', () => assertSound(searches, (...args) => catchWarnings(emit).findAll(...args).length > 0));
  it('in pop', () => assertSound(searches, (...args) => catchWarnings(emit).pop(...args)));

  for (const isNot of [false, true]) {
    it(`in ${isNot ? '.not' : ''}.toWarn`, () => {
      const { checkMatcher } = process[Symbol.for('tswarn')].core;
      assertSound(searches, (...args) => checkMatcher(emit, args, { isNot }), isNot);
    });
  }
});

describe('what follows the function', () => {
  for (const [title, source] of Object.entries({
    'a default parameter': '(first = 0) => first',
    'a rest parameter': '(...all) => all[0]',
    'a use of arguments': '(function () { return arguments[0]; })',
    'a parameter without parentheses': 'first => String() + first',
    'a bound function': '((...all) => all[0]).bind(null)',
    'a computed method name': "({ [String('a')](first = 0) { return first; } }).a",
  })) {
    it(`is passed to one with ${title}`, () =>
      assert.equal(doesNotWarn(new Function(`return ${source}`)(), 'text').result, 'text'));
  }

  it('is the expectation of one without parameters, in each assertion', () => {
    for (const call of [
      () => warns(emit, 'DB1'),
      () => warns(emit, [DeprecationWarning], { count: 1 }),
      () => warns(DeprecationWarning, emit, 'going away'),
      () => deprecatedCall(emit, 'going away'),
      () => doesNotWarn(emit, UserWarning),
    ])
      assert.equal(outcomeOf(call), 'passes', String(call));
  });

  it('is the options of catchWarnings', () => {
    assert.equal(catchWarnings(emit, { filters: 'ignore' }).length, 0);
    assert.throws(() => catchWarnings(emit, UserWarning), /Write catchWarnings\(options, /);
  });

  it('is refused where the function has no parameter left for it', () =>
    assert.throws(() => warns((_size) => emit(), 1, UserWarning), /has 1 parameter.*\n.*Write warns\(category/));

  it('may be a callback', () => assert.equal(doesNotWarn((callback) => callback(), Boolean).result, false));
});

describe('a negative assertion', () => {
  for (const [args, explanation] of [
    [[DeprecationWarning, 'DB1'], /"DB1" was passed as text, but it is the code/],
    [[{ match: 'DeprecationWarning' }], /it is the type of a warning/],
    [['going away'], /appears in the text of a warning\. For text, pass \{ match: "going away" \}/],
    [['DB001'], /misspelling of the code "DB1"/],
    [['X9,DB1'], /pass an array/],
  ]) {
    it(`fails for ${inspect(args, { depth: 1, breakLength: Infinity })}, and says why`, () =>
      assert.throws(() => withFilters('ignore', () => doesNotWarn(...args, emit)), explanation));
  }

  it('includes a count of 0', () =>
    assert.equal(
      outcomeOf(() => warns('going', { count: 0 }, emit)),
      'fails',
    ));

  for (const args of [['DB2'], ['DB10'], [UserWarning, 'DB1'], [/DB1/], [{ match: 'warning' }]]) {
    it(`passes for ${inspect(args, { depth: 1, breakLength: Infinity })}`, () =>
      assert.equal(
        outcomeOf(() => doesNotWarn(...args, emit)),
        'passes',
      ));
  }
});
