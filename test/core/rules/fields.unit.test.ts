import assert from 'node:assert/strict';
import { catchWarnings, DeprecationWarning, filterWarnings, TswarnWarning, UserWarning } from 'tswarn';
import { matchesModule } from '../../../src/core/rules/match';
import { parseRule } from '../../../src/core/rules/parse';
import { splitRules } from '../../../src/core/rules/split';
import { messages, thrownBy } from '../../support/records';

const ignores = (rule, ...args) => catchWarnings({ filters: [rule] }, () => process.emitWarning(...args)).length === 0;

describe('a rule in code', () => {
  for (const [rule, args, expected] of [
    ['I', ['x'], true],
    [' ignore : old api ', ['  \nOLD API here'], true],
    ['ignore:api', ['old api'], false],
    ['ignore:.*api', ['old api'], true],
    ['ignore:Buffer() is deprecated', ['Buffer() is deprecated due to'], true],
    ['ignore:open(', ['open( is old'], true],
    ['ignore:"a.b"', ['axb'], false],
    ['ignore:"a: b, c":UserWarning', ['a: b, c', 'UserWarning'], true],
    ['ignore:/(?:a|b)[/:]c/:UserWarning', ['B:c', 'UserWarning'], true],
    ['ignore:"x" is old', ['"x" is old'], true],
    ['ignore:/api/v1 is old', ['/api/v1 is old'], true],
    ['ignore::runtimewarning', ['x', 'TimeoutNaNWarning'], true],
    ['ignore::TimeoutNaNWarning', ['x', 'RuntimeWarning'], false],
    ['ignore::dep0040', ['x', 'DeprecationWarning', 'DEP0040'], true],
    ['ignore::DEP', ['x', 'DeprecationWarning', 'DEP0040'], false],
    ['ignore::FSTDEP*', ['x', 'FastifyWarning', 'FSTDEP022'], true],
    ['ignore::"Odd Type"', ['x', 'Odd Type'], true],
    ['ignore:::./test/core/rules/*.ts', ['x'], true],
    ['ignore::::1', ['x'], false],
    [{ action: 'ignore', message: /Old/ }, ['old'], false],
    [{ action: 'ignore', message: /old/gi }, ['Old'], true],
    [{ action: 'ignore', message: /old/m }, ['new\nold'], false],
    [{ action: 'ignore', category: DeprecationWarning, code: 'A1' }, ['x', 'DeprecationWarning', 'A1'], true],
    [{ action: 'ignore', category: UserWarning, code: 'A1' }, ['x', 'DeprecationWarning', 'A1'], false],
    [{ action: 'ignore', when: (warning) => warning.detail === 'd' }, ['x', { detail: 'd' }], true],
    [{ action: 'ignore', when: (warning) => warning.detail === 'd' }, ['x'], false],
  ]) {
    const title =
      typeof rule === 'string'
        ? rule
        : `{ ${Object.values(rule)
            .map((value) => value.name ?? value)
            .join(', ')} }`;
    it(`${title} ${expected ? 'matches' : 'misses'} ${JSON.stringify(args)}`, () =>
      assert.equal(ignores(rule, ...args), expected));
  }

  for (const [rule, complaint] of [
    ['eror', /"eror" is not an action.*Did you mean "error"/s],
    ['ignore:a:b:c:1:f', /6 fields/],
    ['ignore:Warning: too old', /not a warning type or code.*"…"/s],
    ['ignore:/(/', /Invalid regular expression.*literally/s],
    ['ignore:"open', /never closes/],
    ['ignore::::-1', /not a line number/],
    ['ignore:::C:\\app', /without a drive letter/],
    ['ignore:::@ap', /Did you mean "@app"/],
    [{ action: 'ignore', catgory: 'X' }, /Did you mean "category"/],
    [{ message: 'x' }, /no action/],
    [{ action: 'ignore', category: TypeError }, /does not extend Warning/],
    [null, /a string or an object/],
  ]) {
    it(`${JSON.stringify(rule)} is a TypeError with the repair`, () => {
      const error = thrownBy(() => filterWarnings(rule));
      assert.ok(error instanceof TypeError);
      assert.match(error.message, /bad rule in filterWarnings\(\)/);
      assert.match(error.message, complaint);
    });
  }

  it('gets a notice for a class or a code in the place of the message', () => {
    assert.match(catchWarnings(() => filterWarnings('error:DEP0005')).pop(TswarnWarning).message, /two colons/);
  });

  it('gets a notice for a near miss, which a blanket rule does not touch', () => {
    const record = catchWarnings({ filters: 'error' }, () =>
      filterWarnings('ignore::DeprecatonWarning', 'ignore::MyWarning'),
    );
    assert.equal(record.length, 1);
    assert.match(record.pop(TswarnWarning).message, /Did you mean "DeprecationWarning"/);
    assert.deepEqual(
      messages(catchWarnings({ filters: 'ignore::TswarnWarning' }, () => filterWarnings('ignore::UsrWarning'))),
      [],
    );
  });
});

describe('the module field', () => {
  const place = (file, lineno, name) => ({ filename: `/app/${file}`, lineno, package: name });
  const raised = {
    site: place('node_modules/@s/p/lib.js', 5, '@s/p'),
    blame: place('src/[id]/a.js', 9),
    package: '@s/p',
  };
  const within = { site: raised.site, blame: raised.site, package: '@s/p' };

  for (const [field, origin, expected] of [
    ['@s/p', raised, true],
    ['@s/*', raised, true],
    ['p', raised, false],
    ['@s/p:5', raised, true],
    ['@s/p:9', raised, false],
    ['@app:9', raised, true],
    ['@app', within, false],
    ['@app', {}, false],
    ['@deps', raised, false],
    ['@deps', within, true],
    ['./src/**:9', raised, true],
    ['./src/**:5', raised, false],
    ['.\\src\\[id]\\a.js', raised, true],
    ['src/', raised, true],
    ['./{lib,src}/**/*.js', raised, true],
    ['./**', within, false],
    ['./node_modules/@s/**', within, true],
    ['/^src\\//', raised, true],
    ['/^lib/', raised, false],
  ]) {
    it(`${field} ${expected ? 'matches' : 'misses'} blame in ${origin.blame?.filename}`, () => {
      const rule = parseRule(`ignore:::${field}`, 'a test', 'literal');
      const whence = {
        ...origin,
        directBlame: origin.blame,
        emittingPackage: origin.package && { name: origin.package },
      };
      assert.equal(matchesModule(rule.module, rule, whence, '/app'), expected);
    });
  }
});

describe('a list of rules', () => {
  it('splits on commas and line breaks outside quotes, expressions and braces', () => {
    assert.deepEqual(splitRules(',error,, ignore:"a, b" ,\r\n\n ignore:/x{1,2}/::./{a,b}/**,once\n'), [
      'error',
      'ignore:"a, b"',
      'ignore:/x{1,2}/::./{a,b}/**',
      'once',
    ]);
  });
});
