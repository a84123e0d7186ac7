import assert from 'node:assert/strict';
import fc from 'fast-check';
import { catchWarnings, warn, withFilters } from 'tswarn';
import { mergeReports, serializeReport } from '../../src/report/report-file';
import { matches } from '../../src/rules/match';
import { parseRule } from '../../src/rules/parse';
import { RuleList } from '../../src/rules/rule-list';
import { splitRules } from '../../src/rules/split';
import { projectRoot } from '../../src/runtime/root';
import { kindOf } from '../../src/warning/kind';
import { messages, tick } from '../support/records';

const seed = 20_261_221;
const pick = fc.constantFrom;

const subject = fc
  .tuple(
    pick('Warning', 'UserWarning', 'TimeoutNaNWarning', 'TswarnWarning'),
    pick(undefined, 'A1', 'B1'),
    pick('ab', ' AB', 'b'),
    pick(1, 2),
    pick(undefined, 'lib'),
  )
  .map(([type, code, message, lineno, name]) => {
    const site = { filename: `${projectRoot()}/${name ? 'node_modules/lib' : 'src'}/a.js`, lineno, package: name };
    return { kind: kindOf(type, code), message, site, origin: { site, blame: site, package: name } };
  });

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

  it('the indexed matcher picks the last matching rule', () => {
    const rule = fc
      .tuple(
        pick('i', 'e'),
        pick('', '', 'a', '.b'),
        pick('', 'Warning', 'RuntimeWarning', 'TswarnWarning', 'a1', '*1'),
        pick('', '', 'lib', '@app', './src/**'),
        pick('', '', '1'),
      )
      .map((fields) => parseRule(fields.join(':'), 'a test', 'regex'));
    const property = fc.property(fc.array(rule, { maxLength: 12 }), fc.array(subject), (rules, warnings) => {
      const list = new RuleList(rules);
      for (const warning of warnings) {
        assert.equal(
          list.winner(warning),
          rules.findLast((each) => matches(each, warning)),
        );
      }
    });
    fc.assert(property, { seed, numRuns: 500 });
  });

  it('a tree of async scopes delivers each warning once, to the nearest recorder still open', async () => {
    const { tree } = fc.letrec((tie) => ({
      tree: fc.record({
        type: pick('recorder', 'filters', 'plain'),
        pauses: fc.nat(3),
        isAwaited: fc.boolean(),
        children: fc.oneof({ maxDepth: 4 }, fc.constant([]), fc.array(tie('tree'), { maxLength: 3 })),
      }),
    }));
    const property = fc.asyncProperty(tree, async (root) => {
      const [recorders, everything] = [[], []];
      let serial = 0;
      const visit = (node, outer) => {
        const own = node.type === 'recorder' ? { expected: [], isOpen: true } : undefined;
        const chain = own ? [...outer, own] : outer;
        const emit = () => {
          chain.findLast(({ isOpen }) => isOpen).expected.push(`${++serial}`);
          warn(`${serial}`);
        };
        const body = async () => {
          emit();
          for (let pause = 0; pause < node.pauses; pause++) await tick();
          await Promise.all(
            node.children.map((child) => visit(child, chain)).filter((_, index) => node.children[index].isAwaited),
          );
          // A macrotask of its own, so that no other scope is half-way through closing.
          await tick();
          emit();
        };
        const close = (record) => recorders.push(Object.assign(own, { isOpen: false, record }));
        const done = own
          ? catchWarnings(body).then(close)
          : node.type === 'filters'
            ? withFilters('always', body)
            : body();
        everything.push(done);
        return done;
      };
      const top = { expected: [], isOpen: true };
      top.record = await catchWarnings(async () => {
        visit(root, [top]);
        for (const work of everything) await work;
      });
      for (const { record, expected } of [top, ...recorders]) assert.deepEqual(messages(record), expected);
    });
    await fc.assert(property, { seed, numRuns: 200 });
  });

  it('merging reports depends on neither order nor grouping', () => {
    const entry = fc.record({
      name: pick('A', 'B'),
      message: pick('x', 'y', undefined),
      detail: pick('d', 'e', undefined),
      filename: pick('a.js', 'b.js'),
      packageVersion: pick('1', '2', undefined),
      blame: pick({ filename: 'a.js', lineno: 1 }, { filename: 'a.js', lineno: 2 }, undefined),
      outcome: pick('collected', 'ignored'),
      count: fc.integer({ min: 1, max: 9 }),
      owners: fc.array(fc.tuple(pick('t > a', 't > b'), pick(1, 2)), { maxLength: 2 }),
    });
    const report = fc.record({
      entries: fc.array(entry),
      unusedFilters: fc.subarray(['p', 'q']),
      failures: fc.subarray(['f', 'g']),
      failed: fc.boolean(),
    });
    const shuffled = fc
      .array(report, { minLength: 2, maxLength: 5 })
      .chain((all) => fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })));
    const property = fc.property(shuffled, ([reports, [first, ...rest]]) => {
      assert.equal(serializeReport(mergeReports([mergeReports(rest), first])), serializeReport(mergeReports(reports)));
    });
    fc.assert(property, { seed, numRuns: 300 });
  });
});
