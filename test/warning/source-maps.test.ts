import assert from 'node:assert/strict';
import { lineOf, Project, tool, WARN } from '../support/project';

const PLAIN = { version: 3, sources: ['../src/a.ts'], names: [], mappings: 'AAGA' };
const mapped = (map) =>
  new Project({
    'src/a.ts': `\n\n\n${WARN}`,
    'dist/a.js': `${WARN}\n//# sourceMappingURL=a.js.map`,
    'dist/a.js.map': map,
  });

describe('a source map', () => {
  for (const [title, map] of [
    ['with a relative source', PLAIN],
    ['from webpack', { ...PLAIN, sources: ['webpack://app/./src/a.ts'] }],
    ['from webpack, for a scoped package', { ...PLAIN, sources: ['webpack://@acme/app/./src/a.ts?1a2b'] }],
    ['that is an index', { version: 3, sections: [{ offset: { line: 0, column: 0 }, map: PLAIN }] }],
  ]) {
    it(`is followed ${title}`, async () => {
      assert.equal(lineOf((await mapped(map).entries(['--enable-source-maps', 'dist/a.js']))[0].blame), 'src/a.ts:4');
    });
  }

  it('is not followed just because of V8 coverage', async () => {
    const [{ blame }] = await mapped(PLAIN).entries(['dist/a.js'], [], { env: { NODE_V8_COVERAGE: 'coverage' } });
    assert.equal(lineOf(blame), 'dist/a.js:1');
  });

  it("leads from Vite's temporary bundle to the config file", async () => {
    const project = new Project({ 'vitest.config.mjs': ['// A comment.', '', WARN, 'export default {};'] });
    assert.equal(
      lineOf((await project.entries([tool('vitest', 'vitest.mjs'), 'run', '--passWithNoTests']))[0].blame),
      'vitest.config.mjs:3',
    );
  });
});

describe('a place that is shown', () => {
  it('is in the script, where its map names a file that is not on the disk', async () => {
    const project = new Project({
      'app.js': ["process.emitWarning('old');", '//# sourceMappingURL=app.js.map'],
      'app.js.map': { version: 3, sources: ['src/gone.ts'], names: [], mappings: 'AASA' },
    });
    assert.deepEqual((await project.entries(['--enable-source-maps', 'app.js']))[0].blame, {
      filename: 'app.js',
      lineno: 1,
    });
  });

  it('has no line past the end of its file', async () => {
    const app = "require('vm').runInThisContext('\\n\\n\\nprocess.emitWarning(\"old\")', __dirname + '/Link.vue');";
    const [{ blame }] = await new Project({ 'app.js': app, 'Link.vue': '<template />' }).entries();
    assert.deepEqual(blame, { filename: 'Link.vue', lineno: 0 });
  });
});
