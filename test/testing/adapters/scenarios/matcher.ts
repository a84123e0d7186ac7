import assert from 'node:assert/strict';
import { runSuite } from '../../../support/runners';
import { runOnce } from './shared';

export function describeMatcher(runner) {
  const isJest = runner.startsWith('Jest');

  describe(`toWarn in ${runner}`, () => {
    const result = runOnce(runner, 'matcher');

    it('passes the tests that it should, and leaves no error behind', () => {
      assert.equal(result.passes.length, 6, result.all);
      for (const title of result.passes) assert.match(title, /^passes/);
      assert.doesNotMatch(result.all, /Unhandled/);
    });

    for (const [title, message, marker] of [
      ['another class', /DID NOT WARN\. Expected FutureWarning.*OLD1.*going away/s, 'line A'],
      ['a warning where none is wanted', /DID WARN.*going away/s, 'line B'],
      ['a function that throws', /DID NOT WARN.*disk full/s, 'line C'],
      ['no await', /the test did not wait for it/, 'line D'],
      ['no await, and no warning', /the test did not wait for it/],
      ['no function', /Write expect\(\(\) => work/],
    ]) {
      it(`says why it fails for ${title}`, () => {
        assert.match(result.failures[title], message);
        if (marker)
          assert.ok(
            result.failures[title].includes(result.project.placeOf('test/a.test.js', marker).slice(5)),
            result.failures[title],
          );
      });
    }

    it("leaves a project's own toWarn alone, also without globals", async () => {
      const load = isJest ? "const { expect, it } = require('@jest/globals');" : "import { expect, it } from 'vitest';";
      const files = {
        'own.spec.js': [
          load,
          'expect.extend({ toWarn: (one) => ({ pass: one === 1 }) });',
          "it('own', () => { expect(1).toWarn(); });",
        ],
        'plain.spec.js': [load, "it('plain', () => { expect(() => process.emitWarning('x')).toWarn(); });"],
      };
      const { passes, all } = await runSuite(runner, files, {}, [isJest ? '--injectGlobals=false' : '--globals=false']);
      assert.deepEqual(passes.sort(), ['own', 'plain'], all);
    });
  });
}
