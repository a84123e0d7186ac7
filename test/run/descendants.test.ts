import assert from 'node:assert/strict';
import { itIsWatched, ZERO } from '../support/gate';
import { assertCode, assertOutcome, IS_WINDOWS, MOCHA, NODE, Project, printed, runApp, WARN } from '../support/project';

const OWN_OPTIONS = 'NODE_OPTIONS=--max-old-space-size=2048';
const spawnChild = (env) =>
  `require('child_process').spawnSync(process.execPath, ['child.js'], { stdio: 'inherit', env: ${env} });`;

describe('the watch', () => {
  for (const [title, script, npmrc = ''] of IS_WINDOWS
    ? []
    : [
        ['in a script that sets NODE_OPTIONS', `${OWN_OPTIONS} node app.js`],
        ['in a script that unsets NODE_OPTIONS', 'unset NODE_OPTIONS; node app.js'],
        ['in a script that sets NODE_OPTIONS and names Node by its path', `node -e 0 && ${OWN_OPTIONS} "$NODE" app.js`],
        ['in a shell script file that exports NODE_OPTIONS', 'sh test.sh'],
        ['in a script that is reached through another', 'sh ci/outer.sh'],
        ['in a Makefile that sets NODE_OPTIONS', 'make -s'],
        ['under node-options in .npmrc', 'node app.js', 'node-options=--max-old-space-size=2048'],
      ]) {
    itIsWatched(title, (line) =>
      new Project({
        'package.json': { scripts: { test: script } },
        '.npmrc': ['update-notifier=false', npmrc],
        'test.sh': [`export ${OWN_OPTIONS}`, 'node app.js'],
        'ci/outer.sh': 'sh "$(dirname "$0")/inner.sh"',
        'ci/inner.sh': `${OWN_OPTIONS} node app.js`,
        Makefile: ['all:', `\t${OWN_OPTIONS} node app.js`],
        'app.js': line,
      }).run(ZERO, ['npm', '--silent', 'test']),
    );
  }

  for (const [title, parent] of [
    [
      'in a child that is given its own NODE_OPTIONS',
      spawnChild("{ ...process.env, NODE_OPTIONS: '--stack-trace-limit=5' }"),
    ],
    ['in a child that is given only NODE_OPTIONS', spawnChild('{ NODE_OPTIONS: process.env.NODE_OPTIONS }')],
    [
      'in a fork after the parent deleted NODE_OPTIONS',
      "delete process.env.NODE_OPTIONS; require('child_process').fork('child.js');",
    ],
    [
      'in a worker with flags of its own',
      "delete process.env.NODE_OPTIONS; new (require('worker_threads').Worker)('./child.js', { execArgv: [] });",
    ],
  ]) {
    itIsWatched(title, (line) => new Project({ 'app.js': parent, 'child.js': line }).run(ZERO));
  }

  for (const [way, load] of [
    ['a dynamic import', (id) => `await import('node:${id}')`],
    ['process.getBuiltinModule', (id) => `process.getBuiltinModule('${id}')`],
    ["a require after Node's own use", (id) => `(require('cluster'), require('${id}'))`],
  ]) {
    for (const [what, start] of [
      ['a child', `(${load('child_process')}).fork('child.js')`],
      ['a worker', `new (${load('worker_threads')}).Worker('./child.js', { execArgv: [] })`],
    ]) {
      const app = `delete process.env.NODE_OPTIONS; setImmediate(async () => ${start});`;
      itIsWatched(`in ${what} whose module comes late, by ${way}`, (line) =>
        new Project({ 'app.js': app, 'child.js': line }).run(ZERO),
      );
    }
  }

  it('loads none of the modules that start something, for a program that starts nothing', async () => {
    const list =
      "process.on('exit', () => console.log(JSON.stringify(process.moduleLoadList.filter((id) => /child_process|worker_threads/.test(id)))));";
    assert.deepEqual(printed(await new Project({ 'app.js': [WARN, list] }).run([])), []);
  });

  if (!IS_WINDOWS) {
    itIsWatched("behind a native task runner that drops tswarn's variables", (line) =>
      new Project({ 'app.js': line }).run(ZERO, ['sh', '-c', 'env -i NODE_OPTIONS="$NODE_OPTIONS" "$0" app.js', NODE]),
    );
  }

  for (const [title, start] of [
    ['a child', "require('child_process').execFileSync(process.execPath, ['child.js']);"],
    ['a worker', "return require('events').once(new (require('worker_threads').Worker)('./child.js'), 'exit');"],
  ]) {
    itIsWatched(`in ${title} of a test, under an adapter alone`, (line) =>
      new Project({ 'test/a.js': `it('starts', () => { ${start} });`, 'child.js': line })
        .installMocha()
        .node(['--expose-gc', ...MOCHA], { env: { TSWARN_MAX_WARNINGS: '0' } }),
    );
  }

  it("keeps the script's own options, odd variable names and the real Node", async function () {
    if (IS_WINDOWS) this.skip();
    const project = new Project({
      'app.js':
        "console.log(JSON.stringify([Error.stackTraceLimit, process.env['INPUT_MY-KEY'], process.env.PATH.includes('tswarn-')]))",
    });
    const result = await project.run(
      [],
      ['env', 'NODE_OPTIONS=--stack-trace-limit=7', 'INPUT_MY-KEY=1', 'node', 'app.js'],
    );
    assert.deepEqual(printed(result), [7, '1', false]);
  });

  it('leaves the options that a program passes to spawn as they are', async () => {
    const app =
      "const options = Object.freeze({ env: Object.freeze({ ...process.env, NODE_OPTIONS: '' }) }); require('child_process').execSync('node -e 0', options);";
    assertOutcome(await new Project({ 'app.js': app }).run(ZERO), 0, /watched 2 processes/);
  });

  it('reaches a fork that is given a number as an argument', async () => {
    const project = new Project({
      'app.js': "require('child_process').fork('child.js', [3000]);",
      'child.js': 'console.log(JSON.stringify(process.argv.slice(2)));',
    });
    assert.deepEqual(printed(await project.run(ZERO)), ['3000']);
  });

  it('is not passed on by the preload with rules alone', async () => {
    const app =
      "console.log(require('util').types.isProxy(require('worker_threads').Worker), JSON.parse(process.env.TSWARN_INHERITED).run)";
    assert.equal((await runApp([app], { TSWARN_FILTERS: 'error' })).stdout, 'false undefined\n');
  });
});

describe('the switches of task caches', () => {
  const switchesUnder = async (command, ...flags) =>
    (
      await new Project().tswarn([
        command,
        ...flags,
        '--',
        NODE,
        '-p',
        '[process.env.TURBO_FORCE, process.env.NX_SKIP_NX_CACHE].join()',
      ])
    ).stdout.trim();

  it('are set under a gate', async () => assert.equal(await switchesUnder('run', ...ZERO), 'true,true'));
  it('are set under an audit', async () => assert.equal(await switchesUnder('audit'), 'true,true'));
  it('are not set without a gate', async () => assert.equal(await switchesUnder('run'), ','));
  it('are not set with allowIncomplete', async () =>
    assert.equal(await switchesUnder('audit', '--allow-incomplete'), ','));
});

describe('a child that is left alone', () => {
  it('keeps an empty environment, prints its warning, and fails no gate', async () => {
    const project = new Project({
      'app.js': spawnChild('{}'),
      'child.js': [WARN, 'console.log(process.env.NODE_OPTIONS)'],
    });
    const result = await project.run(ZERO);
    assertOutcome(result, 0, /\(node:\d+\) \[X1\]/);
    assert.equal(result.stdout, 'undefined\n');
  });

  it("does not apply the config file's gate, although a fork has the preload", async () => {
    const project = new Project({
      'tswarn.toml': 'maxWarnings = 0',
      'app.js': "require('child_process').fork('child.js', { env: {} }).on('exit', console.log);",
      'child.js': WARN,
    });
    const result = await project.preloaded(['app.js']);
    assert.equal(result.code, 0);
    assert.equal(result.stdout, '0 null\n');
  });

  it('may be one with TSWARN_DISABLE', async () => {
    const project = new Project({ 'app.js': spawnChild("{ ...process.env, TSWARN_DISABLE: '1' }"), 'child.js': WARN });
    assertCode(await project.run(ZERO), 0);
  });
});
