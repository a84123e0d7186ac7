// A wrapper never changes the emitting package, the blame, or whether a call is seen.
import assert from 'node:assert/strict';
import { assertCode, lineOf, Project, packageFiles } from '../../support/project';

const SHAPES = ['plain', 'nested', 'through a helper', 'proxy', 'bound', 'sinon', 'node:test'];

for (const [title, flags] of [
  ['an audit', ['--console', '--target-node', '20', '--every-call']],
  ['a plain run', []],
]) {
  describe(`in ${title}, each notice is told alike`, () => {
    const storiesThrough = async (shape) => {
      const entries = await Project.from('warning/wrappers').entries(['app.js', shape], flags);
      // Without a probe, Node itself says nothing of a url.parse() that a package hands on.
      return entries
        .filter(({ code }) => flags.length > 0 || code !== 'DEP0169')
        .map(
          ({ message, package: emittingPackage, blame }) =>
            `${message.slice(0, 20)}, by ${emittingPackage}, at ${lineOf(blame)}`,
        )
        .sort();
    };
    let bare;
    before(async () => {
      bare = await storiesThrough('bare');
    });

    it('without a wrapper, on the lines of the project', () => {
      const count = flags.length > 0 ? 8 : 4;
      assert.equal(bare.filter((story) => / at app\.js:\d+$/.test(story)).length, count, bare.join('\n'));
    });

    for (const shape of SHAPES)
      it(`through a wrapper: ${shape}`, async () => assert.deepEqual(await storiesThrough(shape), bare));
  });
}

describe('a package in between', () => {
  const OLD = packageFiles('old', [
    "exports.go = () => process.emitWarning('old option');",
    'exports.use = (plugin) => plugin(exports);',
  ]);
  const SPELLINGS = ['old.go(values[0])', 'old.go(...values)', 'old.go.apply(old, values)', 'old\n\t.go(\nvalues[0])'];

  for (const [title, app, start, isOfProject] of [
    ['that is handed the emitting package by the project', "require('mid').call(require('old'));", '', true],
    [
      'that loads the emitting package without declaring it',
      "require('mid').call(require('old'));",
      "require('old');",
      false,
    ],
    ['that the emitting package calls as its plugin', "require('old').use(require('mid').call);", '', false],
  ]) {
    it(`${title} is ${isOfProject ? 'passed over' : 'at fault'} for a rule, however it spells the call`, async () => {
      for (const call of SPELLINGS) {
        const mid = packageFiles('mid', `${start} exports.call = (old, values = []) => ${call};`);
        const project = new Project({ ...OLD, ...mid, 'app.js': app });
        for (const module of ['@app', './app.js'])
          assertCode(await project.preloaded(['app.js'], { TSWARN_FILTERS: `error:::${module}` }), Number(isOfProject));
      }
    });
  }

  it('stays accepted by an older baseline that blamed it', async () => {
    const accepted = [{ file: 'node_modules/tracer/index.js', name: 'DeprecationWarning', code: 'DEP0169', count: 1 }];
    const app = ["require('tracer').wrap('plain', require('url'), 'parse');", "require('url').parse('/a');"];
    const project = Project.from('warning/wrappers', { 'app.js': app, 'b.json': { version: 2, accepted } });
    const { code, all } = await project.run(['--every-call', '--baseline', 'b.json']);
    assert.equal(code, 0, all);
  });
});
