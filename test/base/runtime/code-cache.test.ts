import assert from 'node:assert/strict';
import { assertOutcome, IS_WINDOWS, NODE, Project, printed, WARN } from '../../support/project';

const CHUNKS = ['preload.js', 'core.js', 'set-up.js', 'run.js'];

/** Runs a first child that fills the cache, then the step, and gives what a second child took from the cache. */
async function cachedAfter(step, flags = []) {
  const project = Project.from('run/code-cache', { 'child.js': WARN });
  // `npm run coverage` sets this variable, and the preload uses no cache when it is set.
  const env = { NODE_V8_COVERAGE: undefined };
  const result = await project.run([], [NODE, 'parent.js', step, ...flags], { env });
  assertOutcome(result, 0, /^(?!.*incomplete).*2 warnings in 1 group.*watched 3 processes/s);
  return printed(result);
}

describe('the code cache of a run', () => {
  it('serves every chunk to the second child', async () => assert.deepEqual(await cachedAfter('nothing'), CHUNKS));

  for (const step of ['empty', 'truncate', 'garble', 'swap', 'directory', ...(IS_WINDOWS ? [] : ['pipe'])]) {
    it(`is passed over, and costs no warning, after the step "${step}"`, async () =>
      assert.deepEqual(await cachedAfter(step), []));
  }

  it('is passed over for a source that has changed and kept its length', async () =>
    assert.deepEqual(await cachedAfter('edit source'), ['preload.js', 'set-up.js', 'run.js']));

  it('is passed over by a child with other V8 flags', async () =>
    assert.deepEqual(await cachedAfter('nothing', ['--expose-gc']), []));

  it('is passed over if it belongs to another user', async function () {
    if (process.getuid?.() !== 0) this.skip();
    assert.deepEqual(await cachedAfter('give away'), []);
  });
});
