import assert from 'node:assert/strict';
import { assertCode, IS_WINDOWS, NODE_MAJOR, occurrences, Project, runApp, summaryOf } from '../../support/project';

const EMIT = "process.emitWarning('survivor');";
const PERMISSION = NODE_MAJOR >= 22 ? '--permission' : '--experimental-permission';

const CONDITIONS = {
  'a 10 MB message': ["process.emitWarning('survivor ' + '/x'.repeat(5e6));"],
  'a deleted source file': [`require('fs').rmSync(__filename); ${EMIT}`],
  'a minified source file': [`${'void 0;'.repeat(1e5)}${EMIT}${'void 0;'.repeat(1e5)}`],
  'a broken source map': [
    `${EMIT}\n//# sourceMappingURL=data:application/json;base64,${btoa('{"version":3,"sources":[],"mappings":"AAAA,!?"}')}`,
    '--enable-source-maps',
  ],
  'a frozen error': ["process.emitWarning(Object.freeze(new Error('survivor')));"],
  'a throwing getter': [
    "process.emitWarning(Object.defineProperty(new Error('survivor'), 'extra', { enumerable: true, get() { throw 1; } }));",
  ],
  'a throwing stack': [
    "process.emitWarning(Object.defineProperty(new Error('survivor'), 'stack', { get() { throw 1; } }));",
  ],
  'a stackTraceLimit of 0': [`Error.stackTraceLimit = 0; ${EMIT}`],
  'a prepareStackTrace that gives objects': [`Error.prepareStackTrace = (_, sites) => sites; ${EMIT}`],
  'a prepareStackTrace that throws': [`Error.prepareStackTrace = () => { throw 1; }; ${EMIT}`],
  'frozen intrinsics': [EMIT, '--frozen-intrinsics'],
  'no code generation from strings': [EMIT, '--disallow-code-generation-from-strings'],
  'the permission model': [EMIT, PERMISSION, '--allow-fs-read=*'],
  // Windows does not let a working directory be deleted.
  ...(!IS_WINDOWS && {
    'a deleted working directory': [
      `const fs = require('fs'); fs.mkdirSync('gone'); process.chdir('gone'); fs.rmdirSync('../gone'); ${EMIT}`,
    ],
  }),
};

describe('a hostile process', () => {
  for (const [title, [source, ...flags]] of Object.entries(CONDITIONS)) {
    it(`keeps its warning despite ${title}`, async () => {
      const run = (env) => runApp([source], { TSWARN_FILTERS: 'ignore:::./other/**,default:survivor', ...env }, flags);
      const [shown, collected] = await Promise.all([run({}), run({ TSWARN_SUMMARY: '1' })]);
      assertCode(shown, 0);
      assert.match(shown.stderr, /: survivor/);
      assertCode(collected, 0);
      assert.match(summaryOf(collected), /app\.js:1: \w+: survivor/);
      assert.ok(collected.stderr.length < 3000);
    });
  }

  it('keeps its warning when it may read only its own files', async () => {
    const project = new Project({ 'app.js': EMIT });
    const allowed = ['app.js', 'package.json', 'node_modules/tswarn/*'].map(
      (path) => `--allow-fs-read=${project.path(path)}`,
    );
    const result = await project.node(
      [PERMISSION, ...allowed, '--require', project.path('node_modules/tswarn/dist/register.js'), 'app.js'],
      { env: { TSWARN_FORMAT: 'pretty' } },
    );
    assertCode(result, 0);
    assert.match(result.stderr, /app\.js:1: Warning: survivor/);
  });

  it('keeps its warning when tswarn was uninstalled under it', async () => {
    const result = await runApp([`require('fs').rmSync('node_modules', { recursive: true }); ${EMIT}`], {
      TSWARN_FILTERS: 'once',
    });
    assertCode(result, 0);
    assert.match(result.stderr, /Warning: survivor/);
  });

  for (const [title, options, notices] of [
    ['show that throws', "{ show() { throw new Error('bug'); } }", 1],
    ['show that rejects', "{ async show() { throw new Error('bug'); } }", 1],
    ['show that warns', '{ show(warning) { process.emitWarning(warning.message); } }', 0],
    ['when that is async', "{ filters: { action: 'ignore', when: async () => true } }", 1],
    ['when that throws', "{ filters: { action: 'ignore', when() { throw new Error('bug'); } } }", 1],
    [
      'when that warns',
      "{ filters: { action: 'ignore', when: ({ message }) => !require('tswarn').warn(message) } }",
      0,
    ],
  ]) {
    it(`does not loop on a ${title}`, async () => {
      const result = await runApp([`require('tswarn').install(${options});`, EMIT, EMIT]);
      assertCode(result, 0);
      assert.equal(occurrences(result.stderr, 'Warning: survivor'), 2);
      assert.deepEqual(occurrences(result.stderr, 'threw'), notices);
    });
  }
});
