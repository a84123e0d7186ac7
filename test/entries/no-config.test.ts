import assert from 'node:assert/strict';
import { filesIn, read } from '../support/pages';
import { NODE_MAJOR, Project, WARN } from '../support/project';

const USERS_REPORT = '{ "version": 3, "warnings": [], "unusedFilters": [] }';
/** Each of these settings would stop a program that obeyed it, or overwrite a file. */
const USERS_PROJECT = {
  'tswarn.json': { baseline: 'missing.json', filters: ['error'], report: 'r.json' },
  'r.json': USERS_REPORT,
};

describe("a published command in its user's project", () => {
  const SPECIFIER = 'tswarn/register?config=none&W=ignore::X1';

  for (const [title, name, lines, flags = []] of [
    ['by an import', 'cli.mjs', [`import '${SPECIFIER}';`]],
    [
      'by require()',
      'cli.js',
      ["require('tswarn/register?config=none');", "require('tswarn').filterWarnings('ignore::X1');"],
    ],
    ['by --import', 'cli.js', [], ['--import', SPECIFIER]],
    ['by --require', 'cli.js', [], ['--require', SPECIFIER]],
    [
      'before install()',
      'cli.mjs',
      ["import 'tswarn/register?config=none';", "(await import('tswarn')).install({ filters: 'ignore::X1' });"],
    ],
  ]) {
    it(`reads no config file with config=none, given ${title}`, async () => {
      const script = `node_modules/tool/${name}`;
      const project = new Project({ ...USERS_PROJECT, [script]: [...lines, WARN, "console.log('1.0.0');"] });
      const { code, all } = await project.node([...flags, script]);
      assert.deepEqual([code, all, project.read('r.json')], [0, '1.0.0\n', USERS_REPORT]);
    });
  }

  describe('that follows the recipe', () => {
    const section = read('docs/recipes.md')
      .split(/^## /m)
      .find((text) => text.startsWith('Silence a warning in a published'));
    const files = Object.entries(filesIn(section)).map(([name, text]) => [`tool/${name}`, text]);
    // Node 20 warns of punycode only with this.
    const env = NODE_MAJOR < 21 ? { NODE_PENDING_DEPRECATION: '1' } : {};

    for (const name of ['cli.js', 'cli.mjs']) {
      it(`is silent in ${name} and its child, where main.js alone is not`, async () => {
        const project = new Project({ ...USERS_PROJECT, ...Object.fromEntries(files) });
        assert.match((await project.node(['tool/main.js'], { env })).stderr, /DEP0040/);
        const { code, all } = await project.node([`tool/${name}`], { env });
        assert.deepEqual([code, all], [0, 'the child printed 0 bytes\n']);
      });
    }
  });
});
