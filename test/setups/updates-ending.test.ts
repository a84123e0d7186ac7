import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { calls, FINE, OLD, oldProjects, resultsOf, upgrade } from '../support/old-project';
import { assertOutcome, IS_WINDOWS } from '../support/project';

const IN_COPY = "__dirname.includes('tswarn-copy')";

async function assertGone(pid) {
  const isThere = () => {
    try {
      return process.kill(pid, 0) && !/^\d+ \(.*\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    } catch {
      return false;
    }
  };
  while (isThere()) await setTimeout(50);
}

// Windows has no way to send a signal to one child, and no such files.
(IS_WINDOWS ? describe.skip : describe)('a search for updates ends', () => {
  const oldProject = oldProjects();
  const stale = (name, more) =>
    oldProject({ old: { [`${name}@1.0.0`]: OLD }, newer: { [`${name}@1.0.1`]: FINE }, direct: [name], ...more });

  for (const [signal, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ]) {
    it(`at ${signal}, with the test that npm has started, and leaves no copy`, async () => {
      const name = signal.toLowerCase();
      const { project, start, leftovers } = await stale(name);
      const pidFile = project.path(`../pid-${name}`);
      project.write({
        'package.json': { ...project.json('package.json'), scripts: { test: 'node slow.js' } },
        'slow.js': [
          ...calls(name),
          `if (${IN_COPY}) { require('fs').writeFileSync(${JSON.stringify(pidFile)}, '' + process.pid); setInterval(Date, 1000); }`,
        ],
      });
      const { child, ended } = start(['audit'], ['npm', 'test']);
      while (!existsSync(pidFile) && child.exitCode === null) await setTimeout(50);
      child.kill(signal);
      assertOutcome(await ended, code, /search stopped early.*1\.0\.0: not tried\. It was interrupted/s);
      await assertGone(Number(readFileSync(pidFile, 'utf8')));
      assert.deepEqual(leftovers(), []);
    });
  }

  it('at Ctrl-C, while the registry does not answer', async () => {
    const { start, leftovers } = await stale('stalled');
    const silent = createServer((socket) => socket.on('error', () => {}).unref())
      .listen(0, '127.0.0.1')
      .unref();
    await once(silent, 'listening');
    const { child, ended } = start(['audit'], undefined, {
      npm_config_registry: `http://127.0.0.1:${silent.address().port}/`,
    });
    await once(silent, 'connection');
    child.kill('SIGINT');
    assertOutcome(await ended, 130, /not tried\. It was interrupted/);
    assert.deepEqual(leftovers(), []);
    silent.close();
  });

  it('when a release hangs, and goes on to another', async () => {
    const { project, tryUpdates } = await oldProject({
      old: { 'hangs@1.0.0': OLD },
      newer: { 'hangs@2.0.0': FINE, 'hangs@3.0.0': 'module.exports = () => setInterval(Date, 1000);' },
      direct: ['hangs'],
    });
    // The limit is a minute at least, so tswarn's own long timers run ten times as fast.
    project.write({
      '../hurry.js': [
        "if (process.argv[1].endsWith('cli.js')) for (const name of ['setTimeout', 'setInterval']) {",
        '  const real = globalThis[name];',
        '  globalThis[name] = (action, time, ...rest) => real(action, time >= 10000 ? time / 10 : time, ...rest);',
        '}',
      ],
    });
    const result = await tryUpdates(upgrade(), undefined, {
      NODE_OPTIONS: `--require "${project.path('../hurry.js')}"`,
    });
    assert.match(result.stderr, /trial 1: npm install hangs@3\.0\.0\n.*still at trial 1, after \d+ s/);
    assert.equal(result.updates[0].command, 'npm install hangs@2.0.0', result.all);
  });

  it('although a crashed run has left a server behind', async () => {
    const { project, tryUpdates } = await stale('leaky');
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');
    project.write({
      'server.js': `require('net').createServer().listen(${port}, '127.0.0.1', () => process.send('up'));`,
      'app.js': [
        "const server = require('child_process').fork('server.js', { stdio: 'ignore', detached: true });",
        "server.on('exit', (code) => process.exit(code ?? 0));",
        "server.on('message', () => { require('leaky')(); server.kill(); });",
      ],
    });
    const { afterUpdates, all } = await tryUpdates(upgrade());
    assert.equal(afterUpdates.verdict, 'passes', all);
  });

  it('in a project with a link to /dev/stdout and a name that is not UTF-8', async function () {
    if (process.platform !== 'linux') this.skip(); // macOS refuses such a name.
    const { project, start, report } = await stale('odd');
    symlinkSync('/dev/stdout', project.path('access.log'));
    writeFileSync(Buffer.concat([Buffer.from(project.path('caf')), Buffer.from([0xe9])]), 'latin');
    const { all } = await start(['audit']).ended;
    assert.deepEqual(resultsOf(JSON.parse(readFileSync(report, 'utf8'))), { odd: 'fixes' }, all);
  });
});
