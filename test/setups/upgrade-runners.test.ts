// What an upgrade reads from the output of real runners.
import assert from 'node:assert/strict';
import { installed, nodeBinary } from '../support/installs';
import { IS_WINDOWS, lineOf, Project, packageFiles, tool } from '../support/project';
import { onCurrentNode, upgrade } from '../support/upgrade';

const IS_OLD = 'parseInt(process.versions.node) < 23';
const OLD_LIB = packageFiles('old-lib', "exports.check = (value) => require('util').isDate(value);");
const IN_LIB = 'node_modules/old-lib/index.js:1';
const summary = ({ failures }) => failures.map(({ blame, tests = [] }) => [lineOf(blame), ...tests].join(' in '));
const bin = (parent, name) => `${parent}/node_modules/.bin/${name}`;
const on22 = () => ({ PATH: `${nodeBinary(22).replace(/node$/, '')}:${onCurrentNode().PATH}` });

(IS_WINDOWS ? describe.skip : describe)('an upgrade names each failed test, with its line,', () => {
  for (const spec of ['ava@5.3.1', 'ava@8.6.0']) {
    it(`under ${spec}`, async () => {
      const parent = installed(spec);
      const tests = [
        "import test from 'ava'; import lib from 'old-lib';",
        "test('dates', (t) => { lib.check(1); t.pass(); });",
        `test('is mine', (t) => t.is(${IS_OLD}, true));`,
        "test('was broken before', (t) => t.fail());",
      ];
      const result = await upgrade(
        new Project({ 'test.mjs': tests, ...OLD_LIB }, { parent }),
        [bin(parent, 'ava')],
        [],
        on22(),
      );
      assert.deepEqual(summary(result), [`${IN_LIB} in dates`, 'test.mjs:3 in is mine'], result.all);
      assert.match(result.failures[0].message, /^TypeError: .*isDate is not a function$/);
    });
  }

  for (const [spec, crash] of [
    ['tape@5.11.0', IN_LIB],
    ['tap@21.8.0', `${IN_LIB} in dates`],
  ]) {
    it(`under ${spec}`, async () => {
      const [parent, [name]] = [installed(spec), spec.split('@')];
      const tests = [
        `const { test } = require('${name}');`,
        `test('is mine', (t) => { t.equal(${IS_OLD}, true, 'same'); t.end(); });`,
        "test('dates', (t) => { require('old-lib').check(1); t.pass(); t.end(); });",
      ];
      const project = new Project({ 'a.test.js': tests, ...OLD_LIB }, { parent });
      const result = await upgrade(project, ['node', 'a.test.js']);
      assert.deepEqual(summary(result), [crash, 'a.test.js:2 in is mine > same'], result.all);
    });
  }

  it('and lists a crash of tap 14 in three files once, without what nyc says of the coverage', async () => {
    const parent = installed('tap@14.11.0');
    const files = Object.fromEntries(
      ['a', 'b', 'c'].map((name) => [`${name}.test.js`, "require('tap').ok(require('./lib.js'));"]),
    );
    const project = new Project({ ...files, 'lib.js': 'module.exports = 1;' }, { parent });
    const result = await upgrade(project, [bin(parent, 'tap'), '--reporter=spec', '--100', ...Object.keys(files)], [], {
      HOME: project.root,
    });
    assert.deepEqual(
      result.failures.map((failure) => failure.package),
      ['esm'],
      result.all,
    );
    assert.deepEqual(
      result.warnings.filter(({ name }) => name.startsWith('Console')),
      [],
    );
  });

  const TEST = ['', `test('new', () => { if (!(${IS_OLD})) throw new Error('only there'); });`];
  for (const [runner, command, config] of [
    [
      'Jest',
      [tool('jest', 'bin/jest.js'), '-i'],
      {
        'jest.config.js':
          "module.exports = { projects: [{ displayName: 'unit tests', transform: {}, rootDir: 'api' }] };",
      },
    ],
    [
      'Vitest',
      [tool('vitest', 'vitest.mjs'), 'run'],
      {
        'vitest.config.mjs':
          "export default { test: { projects: [{ test: { name: 'unit tests', root: 'api', globals: true } }] } };",
      },
    ],
  ]) {
    for (const env of [{ NO_COLOR: '1' }, { FORCE_COLOR: '1' }]) {
      it(`in a named project of ${runner}, with ${Object.keys(env)}`, async () => {
        const result = await upgrade(new Project({ ...config, 'api/a.test.js': TEST }), ['node', ...command], [], env);
        assert.match(summary(result).join('\n'), /^api\/a\.test\.js:2 in .*a\.test\.js > new$/, result.all);
      });
    }
  }

  it('behind the prefixes of pnpm -r', async () => {
    const parent = installed('pnpm@10.34.10');
    const project = new Project({
      'pnpm-workspace.yaml': 'packages: [api, web]',
      'api/package.json': { name: 'api', scripts: { test: 'node --test' } },
      'api/a.test.js': ["const { test } = require('node:test');", TEST[1]],
      'web/package.json': { name: 'web', scripts: { test: 'node -v' } },
    });
    const result = await upgrade(project, [bin(parent, 'pnpm'), '-r', 'test']);
    assert.deepEqual(summary(result), ['api/a.test.js:2 in new'], result.all);
  });

  it('under turbo, whose cache gets nothing that the target has built', async () => {
    const parent = installed('turbo@2.11.14');
    const project = new Project(
      {
        'package.json': { name: 'app', packageManager: 'npm@11.19.1', scripts: { work: 'node app.js' } },
        'package-lock.json': { lockfileVersion: 3, packages: {} },
        'turbo.json': { tasks: { work: { inputs: ['app.js'] } } },
        'app.js': "console.log('built on', process.version);",
      },
      { parent },
    );
    const command = [bin(parent, 'turbo'), 'run', 'work', '--no-daemon'];
    const env = { TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' };
    assert.match((await upgrade(project, command, [], env)).stdout, /built on v20.*built on v26/s);
    const replay = await project.start(command[0], command.slice(1), { env: { ...onCurrentNode(), ...env } }).ended;
    assert.match(replay.stdout, /cache hit.*built on v20/s);
  });

  it('or a spec that type stripping refuses, which is no new warning', async () => {
    const parent = installed('mocha@11.1.0', 'ts-node@10.9.2', 'typescript@5.8.3');
    const project = new Project(
      {
        'a.spec.ts': ['enum Mode { On }', "it('has a mode', () => { Mode.On; });"],
        'tsconfig.json': { compilerOptions: { module: 'commonjs' } },
      },
      { parent },
    );
    const result = await upgrade(project, [bin(parent, 'mocha'), '-r', 'ts-node/register/transpile-only', 'a.spec.ts']);
    assert.deepEqual(summary(result), ['a.spec.ts:1'], result.all);
    assert.doesNotMatch(JSON.stringify(result.warnings), /Exception during run/);
  });
});
