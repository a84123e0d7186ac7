import assert from 'node:assert/strict';
import { lineOf, Project, tool, WARN } from '../../support/project';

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

  for (const [title, map] of [
    ['a plain one', PLAIN],
    ['an index', { version: 3, sections: [{ offset: { line: 0, column: 0 }, map: PLAIN }] }],
  ]) {
    it(`that is ${title} leaves alone a line that it does not cover`, async () => {
      const project = mapped(map).write({ 'dist/a.js': `1;\n\n${WARN}\n//# sourceMappingURL=a.js.map` });
      assert.equal(lineOf((await project.entries(['--enable-source-maps', 'dist/a.js']))[0].blame), 'dist/a.js:3');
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

  it("is the file that evaluated code names, as under Vite's module runner", async () => {
    const project = Project.from('warning/evaluated');
    const entries = await project.entries(['app.mjs']);
    assert.deepEqual(
      entries.map(({ blame }) => lineOf(blame)),
      ['first', 'second'].map((text) => project.placeOf('page.mjs', text)),
    );
  });

  it('is the caller of evaluated code whose sourceURL is no file', async () => {
    const app = `new Function(${JSON.stringify(`\n${WARN}\n//# sourceURL=templates[0]`)})();`;
    assert.equal(lineOf((await new Project({ 'app.js': app }).entries())[0].blame), 'app.js:1');
  });

  it('is the handler of a rejection that is handled late', async () => {
    const app = [
      "process.on('unhandledRejection', () => {});",
      'const late = Promise.reject();',
      'setTimeout(() => late.catch(Date), 20);',
    ];
    assert.equal(lineOf((await new Project({ 'app.js': app }).entries())[0].blame), 'app.js:3');
  });

  it('has no line past the end of its file', async () => {
    const app = "require('vm').runInThisContext('\\n\\n\\nprocess.emitWarning(\"old\")', __dirname + '/Link.vue');";
    const [{ blame }] = await new Project({ 'app.js': app, 'Link.vue': '<template />' }).entries();
    assert.deepEqual(blame, { filename: 'Link.vue', lineno: 0 });
  });
});
