import assert from 'node:assert/strict';
import { join } from 'node:path';
import { installed, nodeBinary } from '../support/installs';
import { filesIn, read, typeIn } from '../support/pages';
import { assertCode, assertOutcome, NODE, Project, WARN } from '../support/project';

const QUIET = { DO_NOT_TRACK: '1', TURBO_TELEMETRY_DISABLED: '1', npm_config_update_notifier: 'false' };
const MANIFEST = { name: 'app', version: '1.0.0', scripts: { test: 'node app.js' } };

/** A project with the files of a recipe, each named in its first line, and a way to run the recipe's commands. */
function recipe(title, files, ...packages) {
  const section = read('docs/recipes.md').split(`\n## ${title}\n`)[1].split('\n## ')[0];
  const commands = /```sh\n(.*?)\n```/s.exec(section)?.[1].split('\n');
  const parent = installed(...packages);
  const project = new Project({ 'package.json': MANIFEST, ...filesIn(section), ...files }, { parent });
  const run = (index, node = NODE, env = {}) => typeIn(project, commands[index], node, { ...QUIET, ...env });
  return { project, parent, run };
}

describe('the recipe', () => {
  it('for jest-fail-on-console fails the test that logs, and no other', async () => {
    const other = [
      "const { useFilters } = require('tswarn');",
      "it('is guilty', () => console.warn('oops'));",
      "it('is silenced', () => console.warn('Download the React DevTools today'));",
      "it('is skipped', () => { useFilters('always::ConsoleWarning'); console.error('fine'); });",
    ];
    const { project, parent } = recipe('From jest-fail-on-console', { 'other.test.js': other }, 'jest@30.5.2');
    const result = await project.node([join(parent, 'node_modules/jest/bin/jest.js'), '-i']);
    assertOutcome(result, 1, /● is guilty.*1 failed, 3 passed/s);
  });

  it('for upgrading Node fails on a dependency, until a rule covers it', async () => {
    const app = { 'app.js': "require('buffer-equal-constant-time');" };
    const { project, run } = recipe('Upgrading Node', app, 'buffer-equal-constant-time@1.0.1');
    const node = nodeBinary('20.19.0');
    assertOutcome(await run(0, node), 1, /Stops working in Node 25\n {2}buffer-equal-constant-time@1\.0\.1/);
    assertOutcome(await run(1, node), 1, /stops working by Node 26/);
    project.write({ 'tswarn.json': { filters: [/`(ignore::DEP0030\S+)`/.exec(read('docs/recipes.md'))[1]] } });
    assertCode(await run(1, node), 0);
  });

  it('for punycode names the way to the package, and its rule silences that one', async () => {
    const files = {
      'package.json': { ...MANIFEST, dependencies: { 'node-fetch': '2.6.7' } },
      'app.js': "require('node-fetch');",
    };
    const { project, run } = recipe('Get rid of the punycode warning', files, 'node-fetch@2.6.7');
    const rule = project.read('tswarn.toml');
    // test/setups/updates.test.ts has the registry that a trial needs.
    const offline = { npm_config_offline: 'true' };
    project.write({ 'tswarn.toml': '' });
    assertOutcome(await run(0, NODE, offline), 0, /node-fetch@2\.6\.7 > whatwg-url@5.*Updates, each tried/s);
    project.write({ 'tswarn.toml': rule });
    assert.doesNotMatch((await run(0, NODE, offline)).stderr, /> whatwg-url@5/);
  });

  it('for a listener leak gives the lines that it shows', async () => {
    const app = [
      "const bus = new (require('events'))();",
      '',
      "const leak = () => bus.on('x', () => {});",
      "bus.on('x', () => {});",
      'for (let i = 0; i < 200; i++) leak();',
    ];
    const { stderr } = await recipe('Find a listener leak', { 'app.js': app }, 'node-fetch@2.6.7').run(0);
    const [, shown] = /```\n(\| The listeners.*?)```/s.exec(read('docs/recipes.md'));
    assert.ok(stderr.replace(/^ +/gm, '').includes(shown), stderr);
  });

  it('for turbo accepts the warnings of all workspaces, and fails on a new one', async () => {
    const files = {
      'package.json': { name: 'top', packageManager: 'npm@11.19.1', workspaces: ['packages/*'] },
      'turbo.json': { tasks: { test: {} } },
      'packages/a/package.json': { ...MANIFEST, name: 'a' },
      'packages/a/app.js': WARN,
      'packages/b/package.json': { ...MANIFEST, name: 'b' },
      'packages/b/app.js': WARN,
    };
    const { project, run } = recipe('A monorepo with turbo', files, 'turbo@2.11.14');
    assertCode(await run(0), 0);
    assert.deepEqual(
      project.json('warnings.json').accepted.map(({ file }) => file),
      ['packages/a/app.js', 'packages/b/app.js'],
    );
    assertCode(await run(1), 0);
    project.write({ 'packages/b/app.js': [WARN, "process.emitWarning('brand new');"] });
    assertOutcome(await run(1), 1, /packages\/b\/app\.js:2: Warning: brand new/);
  });

  it('for a Node matrix passes on each version, with no advice to prune', async () => {
    const { project, run } = recipe('One baseline for a Node matrix', { 'app.js': [WARN, "require('punycode');"] });
    const nodes = ['20.19.0', '22.3.0'].map((version) => nodeBinary(version));
    for (const node of nodes) assertCode(await run(0, node), 0);
    assertCode(await run(1), 0);
    const { node: majors, accepted } = project.json('warnings.json');
    assert.deepEqual(majors, [20, 22]);
    assert.deepEqual(accepted.map(({ code }) => code).sort(), ['DEP0040', 'X1']);
    for (const node of nodes) {
      const result = await run(2, node);
      assertCode(result, 0);
      assert.doesNotMatch(result.stderr, /--prune-baseline/);
    }
  });

  it('for Express silences one request, and not one that overlaps it', async () => {
    const { project } = recipe('Rules for one Express request', {}, 'express@4.22.3');
    const result = await project.copy('recipes/express').node(['app.js']);
    assertCode(result, 0);
    assert.deepEqual(result.stderr.match(/old call in .*/g), ['old call in /v2/a']);
  });

  it('for pino and OpenTelemetry logs a line once, obeys an ignore, and counts what is emitted', async () => {
    const packages = ['pino@9.13.1', '@opentelemetry/api@1.9.0', '@opentelemetry/sdk-metrics@2.1.0'];
    const { project } = recipe('Warnings to pino and OpenTelemetry', {}, ...packages);
    const { stdout, stderr } = await project
      .copy('recipes/telemetry')
      .node(['app.js'], { env: { TSWARN_FILTERS: 'first,ignore::X2' } });
    const logged = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const [{ level, warning }] = logged;
    assert.equal(level, 40);
    assert.deepEqual(
      logged.map(({ msg }) => msg),
      ['request 0 is old', 'wrapped'],
    );
    assert.equal(warning.code, 'X1');
    assert.equal(`app.js:${warning.blame.lineno}`, project.placeOf('app.js', 'is old'));
    assert.deepEqual(JSON.parse(stderr), { shown: 2, repeated: 2, ignored: 3 });
  });
});
