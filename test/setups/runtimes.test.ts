import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { engines } from '../../package.json';
import { ZERO } from '../support/gate';
import { installed, nodeBinary } from '../support/installs';
import { assertCode, assertOutcome, CLI, NODE, Project, printed, WARN } from '../support/project';

const start = (program, args, env, files = {}) =>
  new Project({ 'app.js': [WARN, "console.log('ran');"], ...files }).start(program, args, { env }).ended;

describe('the oldest versions that engines admits', () => {
  for (const version of engines.node.match(/[\d.]+/g)) {
    it(`include ${version}, on which a gate works`, async () => {
      const node = nodeBinary(version);
      assertOutcome(
        await start(node, [CLI, 'run', ...ZERO, '--', node, 'app.js']),
        1,
        /app\.js:1: Dep.*maxWarnings allows 0/s,
      );
    });
  }
});

for (const version of ['14.21.3', '18.20.8', '22.2.0']) {
  describe(`Node ${version}, which is too old,`, () => {
    it('runs on beneath tswarn run, and is named', async () => {
      const result = await start(NODE, [CLI, 'run', '--', nodeBinary(version), 'app.js']);
      assertOutcome(result, 0, new RegExp(`\\[X1\\].*Node v${version} is too old`, 's'));
      assert.equal(result.stdout, 'ran\n');
    });

    it('makes a gate above it fail', async () => {
      assertOutcome(
        await start(NODE, [CLI, 'run', '--max-warnings', '9', '--', nodeBinary(version), 'app.js']),
        1,
        /incomplete/,
      );
    });

    it('runs on under the preload, but passes no gate', async () => {
      const run = (env) => start(nodeBinary(version), ['--require', 'tswarn/register', 'app.js'], env);
      assertOutcome(await run({ TSWARN_FILTERS: 'ignore::X1' }), 0, /too old/);
      assertOutcome(await run({ TSWARN_MAX_WARNINGS: '9' }), 1, /too old/);
      assertOutcome(await run({ TSWARN_TARGET_NODE: '26' }), 1, /too old/);
      assertOutcome(await run({ TSWARN_UNUSED_FILTERS: 'error' }), 1, /too old/);
    });

    it('takes 0 and false for off in the switches that let a gate pass', async () => {
      const run = (env) =>
        start(nodeBinary(version), ['-r', 'tswarn/register', 'app.js'], { TSWARN_MAX_WARNINGS: '9', ...env });
      assertCode(await run({ TSWARN_ALLOW_INCOMPLETE: '0', TSWARN_DISABLE: 'false' }), 1);
      assertCode(await run({ TSWARN_ALLOW_INCOMPLETE: 'Yes' }), 0);
    });

    it("still prints a library's warn()", async () => {
      assertOutcome(await start(nodeBinary(version), ['-e', "require('tswarn').warn('old')"]), 0, /UserWarning: old/);
    });

    it('is refused by the command', async () =>
      assertOutcome(await start(nodeBinary(version), [CLI, 'config']), 2, /too old/));
  });
}

const isLinux = process.platform === 'linux' && process.arch === 'x64';
for (const [name, spec, file, args, preload] of isLinux
  ? [
      ['Bun', '@oven/bun-linux-x64@1.5.0', '@oven/bun-linux-x64/bin/bun', ['--no-install'], '--preload'],
      ['Deno', '@deno/linux-x64-glibc@2.9.6', '@deno/linux-x64-glibc/deno', ['run', '-A'], '--require'],
    ]
  : []) {
  describe(name, () => {
    const QUIET = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
    let binary;
    before(() => {
      binary = join(installed(spec), 'node_modules', file);
      chmodSync(binary, 0o755);
    });
    const preloaded = (env) =>
      start(
        binary,
        [...args, preload, './node_modules/tswarn/dist/register.js', 'app.cjs'],
        { ...QUIET, ...env },
        { 'app.cjs': WARN },
      );

    it('records warnings with their lines', async () => {
      const app = [
        "const { catchWarnings, warn } = require('tswarn');",
        `console.log(JSON.stringify(catchWarnings(() => { warn('x'); ${WARN} }).list.map((each) => each.lineno)));`,
      ];
      assert.deepEqual(printed(await start(binary, [...args, 'app.cjs'], QUIET, { 'app.cjs': app })), [2, 2]);
    });

    it('applies a rule with a module', async () => {
      assert.equal((await preloaded({ TSWARN_FILTERS: 'ignore:::@app' })).all, '');
      assertCode(await preloaded({ TSWARN_FILTERS: 'error:::@app' }), 1);
    });

    it('prints a format once', async () =>
      assert.equal(JSON.parse((await preloaded({ TSWARN_FORMAT: 'json' })).stderr).lineno, 1));

    it('says that an error rule does not see all of its warnings', async () =>
      assert.match((await preloaded({ TSWARN_FILTERS: 'error::OTHER' })).stderr, /a rule does not see all/));

    it('refuses a gate', async () =>
      assertOutcome(await preloaded({ TSWARN_MAX_WARNINGS: '9' }), 2, new RegExp(`do not work on ${name}`)));

    it('does not let a warning past the gate of a run above it', async () => {
      const parent = `require('child_process').spawnSync(${JSON.stringify(binary)}, ${JSON.stringify([...args, 'app.js'])}, { stdio: 'inherit' });`;
      const result = await start(NODE, [CLI, 'run', ...ZERO, '--', NODE, '-e', parent], QUIET);
      assertOutcome(result, 1, name === 'Bun' ? /ran unwatched.*1 group of warnings/s : /ran on Deno/);
    });
  });
}
