import assert from 'node:assert/strict';
import fc from 'fast-check';
import { catchWarnings, warn, withFilters } from 'tswarn';
import { messages, tick } from '../../support/records';

const seed = 20_261_221;
const pick = fc.constantFrom;

describe('for any input', () => {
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
});
