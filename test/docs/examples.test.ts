import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PAGES, read } from '../support/pages';
import { assertCode, Project, REPOSITORY, summaryOf } from '../support/project';

const inCheckout = (args) => new Project({}, { bare: true }).node(args, { cwd: REPOSITORY });
describe('the examples', () => {
  it('run on real warnings', async () => {
    const result = await inCheckout(['examples/index.js']);
    assertCode(result, 0);
    assert.match(result.stderr, /Your code\n.*lines to look at, from 1 process/s);
    assert.match(summaryOf(result), /express@.*fastify@.*webpack@.*DEP0005.*4 warnings in 4 groups/s);
    assert.match(result.stdout, /TimeoutOverflowWarning on line 4\nexpress objects to line 7\n$/);
  });

  it('give the summary that the page on testing shows', async () => {
    const result = await inCheckout(['--require', 'tswarn/node-test', '--test', 'examples/testing/api.test.js']);
    assertCode(result, 0);
    assert.ok(read('docs/testing.md').includes(summaryOf(result)), summaryOf(result));
  });
});

describe('the docs', () => {
  for (const page of PAGES) {
    it(`link only to files that exist in ${page}`, () => {
      const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
      assert.deepEqual(
        targets.filter((target) => !existsSync(join(REPOSITORY, dirname(page), target))),
        [],
      );
    });

    // A block that imports from 'tswarn' is a whole program.
    for (const [index, [, code]] of [
      ...read(page).matchAll(/```js\n((?:(?!```).)*from 'tswarn';.*?)```/gs),
    ].entries()) {
      it(`have a working program ${index + 1} in ${page}`, async () => {
        assertCode(await new Project({ 'app.mjs': code }).node(['--require', 'tswarn/node-test', 'app.mjs']), 0);
      });
    }

    for (const [index, [, text]] of [...read(page).matchAll(/```toml\n(.*?)```/gs)].entries()) {
      it(`have a valid config ${index + 1} in ${page}`, async () => {
        const result = await new Project({ 'tswarn.toml': text }).tswarn(['config']);
        assertCode(result, 0);
        assert.doesNotMatch(result.stdout, /TswarnWarning/);
      });
    }
  }
});
