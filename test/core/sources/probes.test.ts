import assert from 'node:assert/strict';
import { isEnded, stateOn } from '../../../src/base/deprecations/deprecation';
import { deprecationOf } from '../../../src/base/deprecations/look-up';
import {
  assertCode,
  assertOutcome,
  lineOf,
  NODE_MAJOR,
  Project,
  packageFiles,
  printed,
  runApp,
  summaryOf,
} from '../../support/project';
import { runSuite } from '../../support/runners';

const EVERY = ['--every-call'];
const linesOf = async (files, code, flags = EVERY, args = ['app.js']) =>
  (await new Project(files).entries(args, flags))
    .filter((entry) => entry.code === code)
    .map(({ blame, count }) => `${lineOf(blame)} ×${count}`);
const BOTH = ['app.js:1 ×1', 'app.js:2 ×1'];

describe('everyCall', () => {
  for (const [code, call] of [
    ['DEP0005', "new Buffer('a');"],
    ['DEP0005', 'Buffer(1);'],
    ['DEP0169', "require('url').parse('/a');"],
    ['DEP0040', "require('punycode');"],
    ['WRAPPED', "(globalThis.old ??= require('util').deprecate(Date, 'old', 'WRAPPED'))();"],
  ]) {
    it(`reports each line of ${call} once`, async () => {
      assert.deepEqual(await linesOf({ 'app.js': [`for (const _ of 'ab') ${call}`, call] }, code), BOTH);
    });
  }

  it("does not let a dependency's call hide the project's own", async () => {
    const project = new Project({
      ...packageFiles('first', 'new Buffer(1);'),
      'app.js': ["require('first');", 'new Buffer(1);'],
    });
    assertOutcome(await project.run([...EVERY, '-W', 'error::DeprecationWarning:@app']), 1, /app\.js:2/);
  });

  it('sees a named import, and each file that imports a module', async () => {
    const files = {
      'app.mjs': ["import { parse } from 'node:url'; import './a.mjs'; import 'punycode';", "parse('/a');"],
      'a.mjs': ['', "import 'node:punycode';"],
    };
    assert.deepEqual(await linesOf(files, 'DEP0169', EVERY, ['app.mjs']), ['app.mjs:2 ×1']);
    if (NODE_MAJOR >= 22)
      assert.deepEqual(await linesOf(files, 'DEP0040', EVERY, ['app.mjs']), ['a.mjs:2 ×1', 'app.mjs:1 ×1']);
  });

  it("sees promisify(execFile), and each of the project's lines behind one package", async () => {
    const lib =
      "exports.run = (options) => require('util').promisify(require('child_process').execFile)('echo', ['a'], options);";
    const call = "require('lib').run({ shell: true }).then(({ stdout }) => require('assert').match(stdout, /a/));";
    assert.deepEqual(
      await linesOf({ ...packageFiles('lib', lib), 'app.js': [call, call] }, 'DEP0190', ['--target-node', '26']),
      BOTH,
    );
  });

  it('loads no module only to probe it', async () => {
    const project = new Project({ 'app.js': 'process._rawDebug(JSON.stringify(process.moduleLoadList));' });
    const listOf = ({ stderr }) => JSON.parse(stderr.split('\n')[0]);
    const plain = listOf(await project.run([]));
    const added = listOf(await project.run(['--target-node', '26'])).filter((entry) => !plain.includes(entry));
    // `node:module` has the hooks on `require` and `import`.
    const isPublic = (entry) => /^NativeModule (?!internal\/|module$|process$)/.test(entry);
    assert.deepEqual(added.filter(isPublic), []);
  });

  const ACCEPT_ALL = ['--target-node', '26', '--baseline', 'b.json', '--update-baseline'];
  const RMDIR = "rmdir('missing', { recursive: true }).catch(() => {})";
  const LOOKUP = "lookup('').catch(() => {})";
  for (const [code, file, load, call] of [
    ['DEP0179', 'app.js', "const crypto = require('crypto');", "new crypto.Hash('md5')"],
    ['DEP0179', 'app.js', "const crypto = process.getBuiltinModule('crypto');", "new crypto.Hash('md5')"],
    ['DEP0179', 'app.mjs', "import { Hash } from 'node:crypto';", "new Hash('md5')"],
    ['DEP0179', 'app.mjs', "const { Hash } = await import('crypto');", "new Hash('md5')"],
    ['DEP0179', 'app.js', "require('https'); const { Hash } = require('crypto');", "new Hash('md5')"],
    ['DEP0147', 'app.mjs', "import { rmdir } from 'fs/promises';", RMDIR],
    ['DEP0147', 'app.js', "const { rmdir } = require('fs').promises;", RMDIR],
    ['DEP0118', 'app.mjs', "import { lookup } from 'dns/promises';", LOOKUP],
    ['DEP0118', 'app.js', "const { lookup } = require('dns').promises;", LOOKUP],
    ['DEP0094', 'app.js', "const assert = require('assert/strict');", 'try { assert.fail(1, 2); } catch {}'],
    ['DEP0066', 'app.js', "const request = require('https').request({ createConnection() {} });", 'request._headers'],
  ]) {
    if (isEnded(stateOn(deprecationOf(code), NODE_MAJOR))) continue;
    it(`sees ${code} after ${load}`, async () => {
      const lines = await linesOf({ [file]: [load, `${call};`, `${call};`] }, code, ACCEPT_ALL, [file]);
      assert.deepEqual(lines, [`${file}:2 ×1`, `${file}:3 ×1`]);
    });
  }

  it('leaves a TypeScript loader working', async () => {
    assert.deepEqual(
      await linesOf({ 'app.mts': ['interface A {}', 'new Buffer(1);'] }, 'DEP0005', EVERY, [
        '--import',
        'tsx',
        'app.mts',
      ]),
      ['app.mts:2 ×1'],
    );
  });

  it("has Node's own text, on which a rule may be written", async () => {
    const app = ["new Buffer(1); require('url').parse('/a'); require('punycode');"];
    const texts = async (...args) => (await runApp(app, ...args)).stderr.match(/\[DEP.*/g).sort();
    assert.deepEqual(await texts({ TSWARN_EVERY_CALL: '1' }), await texts({}, ['--pending-deprecation']));
  });

  for (const runner of ['mocha', 'Jest in band']) {
    it(`reports a line again in each test and each recorder under ${runner}`, async () => {
      const file = [
        'const old = () => new Buffer(1);',
        "for (const name of 'ab') it(name, () => { warns('DEP0005', old); warns('DEP0005', { count: 1 }, () => [old(), old()]); old(); old(); });",
      ];
      const result = await runSuite(runner, { 'test/a.test.js': file }, { TSWARN_EVERY_CALL: '1' });
      assertCode(result, 0);
      assert.match(summaryOf(result), /2 warnings in 1 group/);
    });
  }

  it('is named by a baseline gate that holds a once-only code without it', async () => {
    const project = new Project({ 'app.js': 'new Buffer(1);' });
    await project.run(['--baseline', 'b.json', '--update-baseline']);
    assertOutcome(
      await project.run(['--baseline', 'b.json']),
      0,
      /DEP0005 once per process, so a second call would pass/,
    );
    assertOutcome(
      await project.write({ 'app.js': ['new Buffer(1);', 'new Buffer(2);'] }).run(['--baseline', 'b.json', ...EVERY]),
      1,
      /1 new warning/,
    );
  });

  it('is taken away by the undo of install()', async () => {
    const state =
      "[Buffer.from, require('url').parse, require('module').prototype.require, console.warn, console.Console]";
    const app = `const before = ${state}; require('tswarn').install({ everyCall: true, console: true })(); console.log(${state}.every((each, index) => each === before[index]));`;
    assert.equal(printed(await new Project({ 'app.js': app }).node(['app.js'])), true);
  });
});
