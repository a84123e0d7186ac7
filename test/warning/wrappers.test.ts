// A wrapper never changes the raiser, the blame, or whether a call is seen.
import assert from 'node:assert/strict';
import { lineOf, Project } from '../support/project';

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
        .map(({ message, package: raiser, blame }) => `${message.slice(0, 20)}, by ${raiser}, at ${lineOf(blame)}`)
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
  it('is still blamed for a call of its own, although it does not name the raiser', async () => {
    const project = Project.from('warning/wrappers', {
      'app.js': "require('tracer').useOwn(new (require('old').Client)());",
    });
    assert.equal((await project.entries())[0].blame.package, 'tracer');
  });

  it('stays accepted by an older baseline that blamed it', async () => {
    const accepted = [{ file: 'node_modules/tracer/index.js', name: 'DeprecationWarning', code: 'DEP0169', count: 1 }];
    const app = ["require('tracer').wrap('plain', require('url'), 'parse');", "require('url').parse('/a');"];
    const project = Project.from('warning/wrappers', { 'app.js': app, 'b.json': { version: 2, accepted } });
    const { code, all } = await project.run(['--every-call', '--baseline', 'b.json']);
    assert.equal(code, 0, all);
  });
});
