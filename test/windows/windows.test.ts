import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { ZERO } from '../support/gate';
import { nodeBinary } from '../support/installs';
import { assertOutcome, CLI, IS_WINDOWS, NODE, Project, packageFiles, WARN } from '../support/project';
import { tarball } from '../support/registry';

const OPTIONS = '--max-old-space-size=512';
const APP = { 'app.js': [WARN, `console.log(process.env.NODE_OPTIONS.includes('${OPTIONS}'));`] };
const spawn = (options) =>
  `console.log(require('child_process').spawnSync('node', ['child.js'], ${options}).stderr?.includes('old call'));`;

(IS_WINDOWS ? describe : describe.skip)('on Windows', () => {
  it("keeps a collected warning off the run's stderr, and on a pipe that the program reads", async () => {
    const project = new Project({ 'child.js': WARN, 'app.js': [spawn("{ stdio: 'inherit' }"), spawn('{}')] });
    for (const flags of [[], ['--max-warnings', '1']]) {
      const result = await project.run(flags);
      assertOutcome(result, 0, /^(?!.*\(node:\d+\)).*child\.js:1/s);
      assert.equal(result.stdout, 'undefined\ntrue\n');
    }
  });

  for (const line of [`set NODE_OPTIONS=${OPTIONS} && node app.js`, `set "node_options=${OPTIONS}" && node app.js`]) {
    it(`watches ${line}, in a folder with a percent sign`, async () => {
      const project = new Project({
        ...APP,
        'main.js': `require('child_process').execSync(${JSON.stringify(line)}, { stdio: 'inherit' });`,
      });
      project.move(' 100%25');
      const result = await project.run([], [NODE, 'main.js']);
      assertOutcome(result, 0, /app\.js:1/);
      assert.equal(result.stdout, 'true\n');
    });
  }

  it('fails a gate for a batch file that replaces NODE_OPTIONS', async () => {
    const batch = ['@echo off', 'node -e 0', `set NODE_OPTIONS=${OPTIONS}`, 'node app.js'].join('\r\n');
    assertOutcome(await new Project({ ...APP, 'test.cmd': batch }).run(ZERO, ['test.cmd']), 1, /ran unwatched/);
  });

  it('reads variables in any case', async () => {
    const result = await new Project(APP).run([], undefined, {
      env: { node_options: OPTIONS, tswarn_max_warnings: '0' },
    });
    assertOutcome(result, 1, /maxWarnings allows 0/);
    assert.equal(result.stdout, 'true\n');
  });

  it('compacts the notes of a process that keeps its file open', async () => {
    const app = [
      "for (let i = 0; i < 6000; i++) { process.emitWarning('x'.repeat(900)); await 0; }",
      'const { folder } = JSON.parse(process.env.TSWARN_INHERITED).run;',
      "console.log((await import('node:fs')).statSync(folder + '/' + process.pid + '-0.jsonl').size < 2 ** 22);",
    ];
    assert.equal((await new Project({ 'app.mjs': app }).run([], [NODE, 'app.mjs'])).stdout, 'true\n');
  });

  it('upgrades through npm.cmd to another node.exe, and tries an update with npm.cmd', async () => {
    const older = process.env.OLDER_NODE ?? nodeBinary(20);
    const release = (version, code) => ({ code, manifest: { name: 'old', version } });
    const releases = [release('1.0.0', "require('stream').Readable.from([]).asIndexedPairs();"), release('2.0.0', '')];
    const project = new Project({
      ...packageFiles('old', releases[0].code),
      'package.json': { name: 'app', scripts: { test: 'node app.js' }, dependencies: { old: '^1.0.0' } },
      'app.js': "require('old');",
    });
    const registry = await serveReleases(releases);
    try {
      const env = { PATH: `${dirname(older)};${process.env.PATH}`, Path: undefined, npm_config_registry: registry.url };
      const result = await project.node([CLI, 'upgrade', '--node', NODE, '--try-updates', '--', 'npm', 'test'], {
        env,
      });
      assertOutcome(
        result,
        1,
        /Fails on Node .*old@1\.0\.0\n {4}index\.js:1: TypeError.*npm install old@2\.0\.0\n {4}fixes/s,
      );
    } finally {
      registry.close();
    }
  });
});

/** Just enough of a registry for one package, since Verdaccio would have to be installed from under Wine. */
async function serveReleases(releases) {
  const archiveOf = ({ manifest, code }) => tarball({ 'package.json': JSON.stringify(manifest), 'index.js': code });
  const server = createServer(({ url: path }, response) => {
    const wanted = releases.find(({ manifest }) => path === `/${manifest.version}.tgz`);
    const versions = releases.map(({ manifest }) => [
      manifest.version,
      { ...manifest, dist: { tarball: `${url}${manifest.version}.tgz` } },
    ]);
    response.end(
      wanted
        ? archiveOf(wanted)
        : JSON.stringify({ name: 'old', 'dist-tags': { latest: '2.0.0' }, versions: Object.fromEntries(versions) }),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}/`;
  return { url, close: () => server.close() };
}
