// Whatever a program can see of tswarn is named on the limits page, in the row of its mode or in one above that.
import assert from 'node:assert/strict';
import { DEPRECATIONS } from '../../../src/base/deprecations/table';
import { read } from '../../support/pages';
import { assertCode, CLI, IS_WINDOWS, NODE, Project } from '../../support/project';

const ROWS = /## Where the preload shows.*?\n(\|.*?)\n\n/s.exec(read('docs/limits.md'))[1].split('\n').slice(2);
const PRELOAD = ['--require', 'tswarn/register', 'snapshot.js'];
const under = (...words) => [CLI, ...words, '--', NODE, 'snapshot.js'];
const MODES = [
  ['the library', ['snapshot.js', 'with-library']],
  ['the preload', PRELOAD],
  ['a rule', PRELOAD, { TSWARN_FILTERS: 'ignore::X1' }],
  ['a run', under('run', '--max-warnings', '9')],
  ['everyCall', under('run', '--every-call')],
  ['an audit', under('audit')],
];

/** The last two words of a path, since Node has many a function under several modules. */
const endOf = (path) => path.replaceAll("'", '').split('.').slice(-2).join('.');
const PROBED = DEPRECATIONS.flatMap(({ probes = [] }) => probes.flatMap(({ path }) => path ?? []));

async function snapshot(args, env) {
  const project = new Project().copy('transparency');
  assertCode(await project.node(args, { env }), 0);
  return project.json('seen.json');
}

describe('what a program can see of Node', () => {
  let plain;
  before(async () => {
    plain = await snapshot(['snapshot.js']);
  });

  MODES.forEach(([title, args, env], index) => {
    it(`differs under ${title} only as the limits page says`, async () => {
      const rows = ROWS.slice(0, index + 1).join();
      const named = [...rows.matchAll(/`([^`]+)`/g)].map(([, name]) => name.replace(/\[(.*)\]/, '.$1'));
      const allowed = [...named.map(endOf), ...(rows.includes('has a probe') ? PROBED : [])];
      const isAllowed = (text) =>
        allowed.some((name) => new RegExp(`(^|[. ])${name.replace(/[.()]/g, '\\$&')}($|[. ])`).test(text));

      const seen = await snapshot(args, env);
      const changed = Object.keys({ ...plain, ...seen }).filter((key) => plain[key] !== seen[key]);
      assert.ok(changed.length > 0);
      // A key that ends in "is" holds the first name of the same function.
      const isAlias = (key) => key.endsWith(' is') && isAllowed(plain[key] ?? seen[key]);
      assert.deepEqual(
        changed.filter((key) => !isAllowed(key) && !isAlias(key)),
        [],
      );
    });
  });

  (IS_WINDOWS ? it.skip : it)('includes a stdin that is slow, under an audit', async () => {
    const project = new Project({
      'cat.js': "console.log('ready'); console.log(require('fs').readFileSync(0, 'utf8'));",
    });
    const line = `(until [ -s out ]; do sleep 0.1; done; sleep 0.3; echo hi) | "$0" ${CLI} audit -- "$0" cat.js > out`;
    assertCode(await project.start('sh', ['-c', line, NODE]).ended, 0);
    assert.equal(project.read('out'), 'ready\nhi\n\n');
  });
});
