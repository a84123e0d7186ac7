import assert from 'node:assert/strict';
import { itIsWatched, ZERO } from '../support/gate';
import { assertOutcome, IS_WINDOWS, NODE, NODE_MAJOR, Project, printed, WARN } from '../support/project';

// mock-fs itself does not load on Node 26.
const MOCK_FS = NODE_MAJOR < 26 ? "require('mock-fs')({});" : "require('fs').readFileSync = () => '';";
const run = (lines, flags = ZERO, command = undefined) => new Project({ 'app.js': lines }).run(flags, command);

describe('a child process in a run', () => {
  it("loads next to none of Node's modules that plain Node would not", async () => {
    const project = new Project({
      'app.js': 'process._rawDebug(JSON.stringify(process.moduleLoadList));',
      'empty.js': '',
    });
    const listOf = ({ stderr }) => JSON.parse(stderr.split('\n')[0]);
    const plain = listOf(await project.node(['-r', './empty.js', 'app.js']));
    const added = listOf(await project.run([])).filter((entry) => !plain.includes(entry));
    // The core itself needs vm, url, console and AsyncLocalStorage, which come to six entries on Node 26.
    assert.ok(added.length <= 8, added.join('\n'));
  });

  it('registers once, whether or not it loads the library', async () => {
    assertOutcome(await run(''), 0, /watched 1 process,/);
    assertOutcome(await run("require('tswarn');"), 0, /watched 1 process,/);
  });

  for (const [title, trouble] of [
    [
      'stubs every function of node:fs',
      "const fs = require('fs'); for (const name of Object.keys(fs)) if (name.endsWith('Sync')) fs[name] = () => { throw new Error('stub'); };",
    ],
    ['stubs node:path', "Object.assign(require('path'), { join: () => 'stub', basename: () => 'stub' });"],
    ['mocks the file system', MOCK_FS],
    [
      'refuses to load any module',
      "const { Module } = require('module'); Module._load = Module.prototype._compile = () => { throw new Error('no'); };",
    ],
    ['removes tswarn', "require('fs').rmSync('node_modules/tswarn/dist', { recursive: true });"],
    ['empties its environment', 'for (const name of Object.keys(process.env)) delete process.env[name];'],
    ['replaces its environment', 'process.env = {};'],
    ['changes its folder and its arguments', "process.chdir('..'); process.argv = [];"],
    ['freezes the prototypes', 'for (const each of [Object, Error, Array, Function]) Object.freeze(each.prototype);'],
  ]) {
    itIsWatched(`after it ${title}`, (line) => run([trouble, line]));
  }

  itIsWatched("in an 'exit' listener", (line) => run(`process.on('exit', () => { ${line} });`));

  itIsWatched('in a child that it starts with the file system mocked', (line) =>
    run([
      "const { execFileSync } = require('child_process');",
      MOCK_FS,
      `execFileSync(process.execPath, ['-e', ${JSON.stringify(line)}], { env: { ...process.env, NODE_OPTIONS: '' } });`,
    ]),
  );

  it('counts a first warning that comes when no descriptor is left', async function () {
    if (IS_WINDOWS) this.skip();
    const program = ["try { for (;;) require('fs').openSync(__filename); } catch {}", WARN];
    const result = await run(program, ZERO, ['sh', '-c', 'ulimit -n 64; exec "$0" app.js', NODE]);
    assertOutcome(result, 1, /^(?!.*incomplete).*maxWarnings allows 0/s);
  });

  it('never passes on a first warning that comes when no stack is left', async () => {
    const dive = `(function dive() { try { dive(); } catch { ${WARN} } })();`;
    assertOutcome(await run(dive), 1, /incomplete|maxWarnings allows 0/);
  });

  it('neither crashes nor passes when a stub makes path.join throw', async () => {
    const result = await run([
      "require('path').normalize = () => { throw new Error('stub'); };",
      WARN,
      "console.log('lived');",
    ]);
    assertOutcome(result, 1, /incomplete/);
    assert.equal(result.stdout, 'lived\n');
  });

  it('shows the first warning to a stub on the console', async () => {
    const result = await run(['console.error = (text) => console.log(text.includes("old call"));', WARN], []);
    assert.equal(printed(result), true);
  });

  it('puts back no variable that the program has deleted', async () => {
    const program = ['delete process.env.TSWARN_INHERITED;', WARN, "console.log('TSWARN_INHERITED' in process.env);"];
    assert.equal(printed(await run(program, [])), false);
  });

  it('makes the run incomplete if the core fails to load', async () => {
    const project = new Project({ 'app.js': WARN });
    const core = project.read('node_modules/tswarn/dist/core.js');
    project.write({
      'node_modules/tswarn/dist/core.js': `if (global.process.argv[1].endsWith('app.js')) throw new Error('damaged');${core}`,
    });
    assertOutcome(await project.run(ZERO), 1, /could not load, so its settings.*damaged.*old call.*incomplete/s);
  });
});
