import assert from 'node:assert/strict';
import fc from 'fast-check';
import { projectRoot } from '../../../src/base/runtime/root';
import { matches } from '../../../src/core/rules/match';
import { parseRule } from '../../../src/core/rules/parse';
import { RuleList } from '../../../src/core/rules/rule-list';
import { splitRules } from '../../../src/core/rules/split';
import { kindOf } from '../../../src/core/warning/kind';

const seed = 20_261_221;
const pick = fc.constantFrom;

const placeAt = (path, lineno, more = {}) => ({ filename: `${projectRoot()}/${path}`, lineno, ...more });
const place = pick(
  undefined,
  placeAt('src/a.js', 1),
  placeAt('src/a.js', 2),
  placeAt('src/a.js', 1, { reported: placeAt('out/a.js', 2) }),
  placeAt('node_modules/lib/a.js', 1, { package: 'lib' }),
);

const subject = fc
  .tuple(
    pick('Warning', 'UserWarning', 'TimeoutNaNWarning', 'TswarnWarning'),
    pick(undefined, 'A1', 'B1'),
    pick('ab', ' AB', 'b'),
    fc.tuple(place, place, place),
    pick(undefined, 'lib', 'other'),
    fc.boolean(),
  )
  .map(([type, code, message, [site, directBlame, blame], name, isBlameFromSource]) => ({
    kind: kindOf(type, code),
    message,
    site,
    origin: { site, directBlame, blame, isBlameFromSource, emittingPackage: name && { name } },
  }));

describe('for any input', () => {
  it('the parser fails only with its own error, and what it accepts can be matched', () => {
    const text = fc.string({
      unit: fc.oneof(
        pick(...':::,/"\\[](){}*@.!\n 1i'),
        pick('error:', 'ignore:::', './'),
        fc.string({ unit: 'binary', maxLength: 1 }),
      ),
      maxLength: 20,
    });
    const object = fc.record(
      { action: pick('ignore', 5), message: text, category: text, module: text, lineno: fc.anything() },
      { requiredKeys: ['action'] },
    );
    const property = fc.property(
      fc.oneof(
        text,
        text.map((rest) => `i:${rest}`),
        object,
        fc.anything(),
      ),
      pick('literal', 'regex'),
      subject,
      (input, dialect, warning) => {
        try {
          for (const rule of typeof input === 'string' ? [input, ...splitRules(input)] : [input]) {
            matches(parseRule(rule, 'a test', dialect), warning);
          }
        } catch (error) {
          assert.equal(error.code, 'ERR_TSWARN_INVALID', error.stack);
        }
      },
    );
    fc.assert(property, { seed, numRuns: 5000 });
  });

  it('the module of a rule is matched once for each site', () => {
    let tests = 0;
    const module = { type: 'regex', regex: { test: () => ++tests < 0 } };
    const list = new RuleList([{ ...parseRule('error', 'a test', 'regex'), module }]);
    const winnerAt = (lineno) => {
      const site = placeAt('src/a.js', lineno);
      list.winner({ kind: kindOf('Warning'), message: 'a', site, origin: { site, directBlame: site, blame: site } });
      return tests;
    };
    const first = winnerAt(1);
    assert.deepEqual([first > 0, winnerAt(1), winnerAt(2)], [true, first, 2 * first]);
  });

  it('the indexed matcher picks the last matching rule', () => {
    const rule = fc
      .tuple(
        pick('i', 'e'),
        pick('', '', 'a', '.b'),
        pick('', 'Warning', 'RuntimeWarning', 'TswarnWarning', 'a1', '*1'),
        pick('', '', 'lib', 'other', '@app', '@deps', './src/**', './out', '/^src/'),
        pick('', '', '1'),
      )
      .map((fields) => parseRule(fields.join(':'), 'a test', 'regex'));
    const property = fc.property(
      fc.array(rule, { maxLength: 12 }),
      fc.array(subject, { minLength: 100 }),
      (rules, warnings) => {
        const list = new RuleList(rules);
        for (const warning of warnings) {
          assert.equal(
            list.winner(warning),
            rules.findLast((each) => matches(each, warning)),
          );
        }
      },
    );
    fc.assert(property, { seed, numRuns: 200 });
  });
});
