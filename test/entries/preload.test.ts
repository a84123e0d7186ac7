import assert from 'node:assert/strict';
import { Project, printed } from '../support/project';

const withoutIds = (text) => text.replace(/node:\d+/g, 'node:PID').replace(/^\w{3}, .* GMT/gm, 'DATE');
const comparable = ({ code, stdout, stderr }) => ({ code, stdout: withoutIds(stdout), stderr: withoutIds(stderr) });

describe('the preload', () => {
  let project;
  before(() => {
    project = Project.from('entries/every-call', { 'empty.mjs': '' });
  });

  for (const flags of [
    [],
    ['--trace-warnings'],
    ['--trace-deprecation'],
    ['--no-warnings'],
    ['--no-deprecation'],
    ['--throw-deprecation'],
    ['--pending-deprecation'],
    ['--disable-warning=Type', '--disable-warning', 'DEP0005'],
  ]) {
    it(`with no settings equals plain Node under [${flags}]`, async () => {
      const [plain, preloaded] = await Promise.all([
        project.node([...flags, 'app.js']),
        project.preloaded([...flags, 'app.js']),
      ]);
      assert.match(plain.stdout, /ERR_INVALID_ARG_TYPE/);
      assert.deepEqual(comparable(preloaded), comparable(plain));
    });

    it(`with a rule that matches nothing equals plain Node under [${flags}]`, async () => {
      const [plain, ruled] = await Promise.all([
        project.node([...flags, 'app.js']),
        project.preloaded([...flags, 'app.js'], { TSWARN_FILTERS: 'ignore::UNUSED' }),
      ]);
      // Under --throw-deprecation, Node quotes its own throwing line above the error.
      const withoutQuote = (result) => ({
        ...result,
        stderr: result.stderr.replace(/\n?^node:internal.*\n.*\n.*\^\n\n?|\n\n(?=Dep)/m, '\n'),
      });
      assert.deepEqual(comparable(withoutQuote(ruled)), comparable(withoutQuote(plain)));
    });
  }

  it('equals plain Node through --import, with --redirect-warnings', async () => {
    const run = async (preload, file) => {
      const result = comparable(await project.node(['--import', preload, `--redirect-warnings=${file}`, 'app.js']));
      return { ...result, file: withoutIds(project.read(file)).split('\n').sort() };
    };
    assert.deepEqual(await run('tswarn/register', 'b.txt'), await run('./empty.mjs', 'a.txt'));
  });

  for (const [title, source] of [
    [
      'a listener that throws',
      "process.on('warning', () => { throw new Error('listener'); }); process.emitWarning('x');",
    ],
    [
      "depd's own printing",
      "require('express')().del('/', () => {}); console.log(process.eventNames(), Object.keys(process.env));",
    ],
    [
      'a rejection handled late',
      'process.on("unhandledRejection", (_, promise) => setImmediate(() => promise.catch(() => {}))); Promise.reject(1);',
    ],
    ['a warning lost to process.exit()', "process.emitWarning('x'); process.exit(3);"],
  ]) {
    it(`equals plain Node for ${title}`, async () => {
      project.write({ 'other.js': source });
      assert.deepEqual(comparable(await project.preloaded(['other.js'])), comparable(await project.node(['other.js'])));
    });
  }

  it('leaves the core and every dependency on disk until a warning comes, where nothing is enforced', async () => {
    project.write({
      'loaded.js':
        "console.log(JSON.stringify(Object.keys(require.cache).map((file) => require('path').basename(file))))",
    });
    const result = await project.preloaded(['loaded.js'], {
      TSWARN_FILTERS: 'ignore:::./src/**,once::DeprecationWarning',
    });
    assert.deepEqual(printed(result), ['register.js', 'preload.js', 'loaded.js']);
  });
});

describe('importing tswarn', () => {
  it('patches nothing and reads no setting', async () => {
    const app = [
      "const snapshot = () => [process.emitWarning, process.emit, require('util').deprecate, Error.prepareStackTrace, process.eventNames().join()];",
      "const before = snapshot(); require('tswarn');",
      'console.log(snapshot().every((value, index) => value === before[index]));',
    ];
    const result = await new Project({ 'app.js': app, 'tswarn.json': 'broken' }).node(['app.js'], {
      env: { TSWARN_FILTERS: 'broken' },
    });
    assert.equal(printed(result), true);
  });
});
