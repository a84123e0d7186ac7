import assert from 'node:assert/strict';
import { join } from 'node:path';
import { itIsWatched, ZERO } from '../support/gate';
import { installed } from '../support/installs';
import { assertCode, assertOutcome, Project, WARN } from '../support/project';

const QUIET = { DO_NOT_TRACK: '1', TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1', NX_DAEMON: 'false' };
const OWN_OPTIONS = 'NODE_OPTIONS=--max-old-space-size=2048';

function runScript(spec, bin, args, script, line, files = {}) {
  const parent = installed(spec);
  const manifest = {
    name: 'app',
    version: '1.0.0',
    license: 'MIT',
    scripts: { work: script },
    ...files['package.json'],
  };
  const project = new Project(
    { '.npmrc': 'update-notifier=false', ...files, 'package.json': manifest, 'app.js': line },
    { parent },
  );
  const command = [join(parent, 'node_modules/.bin', bin), ...args];
  return { project, run: (flags = ZERO, env = {}) => project.run(flags, command, { env: { ...QUIET, ...env } }) };
}

describe('a gate', () => {
  itIsWatched('under cross-env', (line) =>
    runScript('cross-env@7.0.3', 'cross-env', [OWN_OPTIONS, 'node', 'app.js'], '', line).run(),
  );

  for (const [spec, bin] of [
    ['yarn@1.22.22', 'yarn'],
    ['pnpm@10.18.0', 'pnpm'],
  ]) {
    itIsWatched(`in a script that sets NODE_OPTIONS under ${spec}`, (line) =>
      runScript(spec, bin, ['run', 'work'], 'sh work.sh', line, { 'work.sh': `${OWN_OPTIONS} node app.js` }).run(),
    );
  }
});

describe('a gate on turbo', () => {
  const turbo = (script, line) =>
    runScript('turbo@2.11.14', 'turbo', ['run', 'work', '--no-daemon'], script, line, {
      'package.json': { packageManager: 'npm@11.19.1' },
      'turbo.json': { tasks: { work: { inputs: ['app.js'] } } },
    });

  itIsWatched('in a task', (line) => turbo('node app.js', line).run());
  itIsWatched('in a task that sets NODE_OPTIONS', (line) => turbo(`${OWN_OPTIONS} node app.js`, line).run());

  it('runs a task again that is in the cache, and says so', async () => {
    const { run } = turbo('node app.js', WARN);
    assertCode(await run([]), 0);
    assertOutcome(await run(), 1, /turned turbo's cache off with TURBO_FORCE=true.*1 group of warnings/s);
  });

  it("obeys the user's own TURBO_FORCE, and then does not pass on a cache hit", async () => {
    const { run } = turbo('node app.js', '');
    assertCode(await run(), 0);
    assertOutcome(
      await run(ZERO, { TURBO_FORCE: 'false' }),
      1,
      /keeps turbo's cache on.*Only (npm and )?turbo checked in/s,
    );
  });

  it('leaves the cache on with allowIncomplete', async () => {
    const { run } = turbo('node app.js', '');
    await run();
    assert.match((await run([...ZERO, '--allow-incomplete'])).stdout, /cache hit/);
  });
});

describe('a gate on nx', () => {
  it('runs a task again that is in the cache, and says so', async () => {
    const { run } = runScript('nx@21.6.3', 'nx', ['run', 'app:work'], 'node app.js', WARN, {
      'package.json': { nx: {} },
      'nx.json': { targetDefaults: { work: { cache: true, inputs: ['{projectRoot}/app.js'] } } },
    });
    const flags = ['--report', 'r.json'];
    assertCode(await run(flags), 0);
    assert.match((await run(flags)).stdout, /local cache|existing outputs match the cache/);
    assertOutcome(await run(), 1, /app\.js:1: .*old call.*turned nx's cache off/s);
  });
});
