// These need a Node that still has what 26 has removed, so they run the command on Node 20 whatever runs the tests.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import { nodeBinary } from '../support/installs';
import { assertCode, assertOutcome, CLI, IS_WINDOWS, lineOf, Project, packageFiles } from '../support/project';
import { projectFor, RUNNERS } from '../support/runners';
import { onCurrentNode, startUpgrade, TARGET, upgrade } from '../support/upgrade';

const IS_DATE = "require('util').isDate(1);";
const ON_TARGET = 'parseInt(process.versions.node) > 20';
const OLD_LIB = packageFiles('old-lib', "exports.check = (value) => require('util').isDate(value);");
const app = (lines, files = {}, flags = []) => upgrade(new Project({ 'app.js': lines, ...files }), undefined, flags);
const placesOf = ({ failures }) => failures.map(({ blame }) => lineOf(blame));

describe('the verdict of an upgrade', () => {
  it('is unknown if the runner finds none of the tests on the target', async () => {
    const project = new Project({ 'test/a.js': `require('node:test')('a', () => { ${IS_DATE} });` });
    const result = await upgrade(project, ['node', '--test', 'test/']);
    assertOutcome(result, 1, /^(?!.*is done)/s);
    assert.notEqual(result.verdict, 'passes');
  });

  it('is a pass when the command passes on the target, whatever it logs or the forecast says', async () => {
    const result = await app([`try { ${IS_DATE} } catch (error) { console.error(error); }`], {
      'tswarn.json': { targetNode: 26 },
    });
    assertOutcome(
      result,
      0,
      /running on the current Node.*running on Node 26.*Passes on Node 26\.[\d.]+, and on 20\.[\d.]+\n.*Left to do.*caught and printed on Node 26\n +app\.js:1: TypeError/s,
    );
    assert.deepEqual(result.failures, []);
  });

  it('is a pass, with nothing left to do, for a use that has a fallback', async () =>
    assertOutcome(await app(`if (require('util').isDate) ${IS_DATE}`), 0, /may have a fallback.*app\.js:1.*is done/s));

  it('is a pass when it fails only today', async () =>
    assertOutcome(await app(`process.exit(${ON_TARGET} ? 0 : 1);`), 0, /although it fails on 20/));

  for (const [title, lines, reason] of [
    ['fails alike on both', "throw new Error('broken on ' + process.version);", /fails in the same way on both/],
    ['cannot run twice', "require('fs').mkdirSync('out');", /flaky, or cannot run twice/],
    [
      'starts a program on another Node',
      `require('child_process').execFileSync(process.env.TODAY, ['package.json']);`,
      /package\.json ran on Node 20/,
    ],
    [
      'loses its notes',
      "require('fs').rmSync(JSON.parse(process.env.TSWARN_INHERITED).run.folder + '/sealed');",
      /a run is incomplete/,
    ],
  ]) {
    it(`is unknown when the command ${title}`, async () => {
      const result = await app(lines);
      assertOutcome(result, 1, reason);
      assert.equal(result.verdict, 'unknown');
      assert.deepEqual(result.failures, []);
    });
  }

  for (const [title, onTarget, reason] of [
    ['once', "if (run === 2) throw new Error('by chance');", /once, and then passed/],
    ['elsewhere each time', "if (run === 2) throw new Error('here');\nthrow new Error('there');", /in another way/],
  ]) {
    it(`is unknown when the target fails ${title}, and what is known is printed before the second runs`, async () => {
      const count = "const fs = require('fs'); fs.appendFileSync('runs', 'x'); const run = fs.statSync('runs').size;";
      const result = await app([count, `if (${ON_TARGET}) { ${onTarget} }`]);
      assertOutcome(
        result,
        1,
        /it failed on Node 26[\d.]+ app\.js:2: Error.*once more on Node 20.*once more on Node 26/s,
      );
      assert.equal(result.verdict, 'unknown');
      assert.match(result.reason, reason);
    });
  }

  it('is unknown when the target is killed once, and names the line at which it then fails', async () => {
    const count = "const fs = require('fs'); fs.appendFileSync('runs', 'x'); const run = fs.statSync('runs').size;";
    const onTarget = "if (run === 2) process.kill(process.pid, 'SIGKILL'); throw new Error('there');";
    const result = await app([count, `if (${ON_TARGET}) { ${onTarget} }`]);
    assert.equal(result.verdict, 'unknown', result.all);
    assert.match(result.stderr, /failed in another way.*app\.js:2: Error: there/s);
  });

  it('is a failure when a child dies only on the target, although the command exits with 0', async () => {
    const files = { 'child.js': IS_DATE, 'doomed.js': "throw new Error('on purpose, ' + process.version);" };
    const start = (file) => `require('child_process').spawnSync('node', ['${file}']);`;
    const result = await app([start('doomed.js'), start('child.js')], files);
    assertOutcome(result, 1, /^(?!.*fallback).*Fails on Node 26/s);
    assert.deepEqual(placesOf(result), ['child.js:1']);
    assertOutcome(await app(start('doomed.js'), files), 0, /Passes on Node 26.*The upgrade is done\n$/s);
  });

  it('says what fails on both Nodes, or shows the end of the output', async () => {
    const result = await app("throw new Error('no such bundle');");
    assertOutcome(result, 1, /No verdict.*Fails on both Nodes\n {2}app\.js:1: Error: no such bundle/s);
    assert.deepEqual(
      result.failuresOnBoth.map(({ blame }) => lineOf(blame)),
      ['app.js:1'],
    );
    assertOutcome(await app("console.log('build first'); process.exit(3);"), 1, /No verdict.*\| build first/s);
  });

  describe('with a stdin', () => {
    const files = { 'in.txt': 'a', 'app.js': `if (require('fs').readFileSync(0, 'utf8') === 'a') ${IS_DATE}` };
    const command = () => `node ${CLI} upgrade --node "${nodeBinary(TARGET)}" -- node app.js`;

    for (const line of ['% < in.txt', 'node -e "process.stdout.write(\'a\')" | %']) {
      it(`gives every run the same, in: ${line}`, async () => {
        const { ended } = new Project(files).start(line.replace('%', command()), [], {
          shell: true,
          env: onCurrentNode(),
        });
        assertOutcome(await ended, 1, /Fails on Node 26.*app\.js:1/s);
      });
    }

    for (const [title, late, code, pattern] of [
      ['does not wait for a pipe that stays open', '', 0, /Passes on Node 26/],
      ['is unknown when more comes after the first run has started', 'a', 1, /No verdict.*stdin went on after/s],
    ]) {
      it(title, async () => {
        const project = new Project(files);
        const { child, waitFor, ended } = project.start(command(), [], {
          shell: true,
          env: onCurrentNode(),
          input: null,
        });
        await waitFor(/running on the current Node/);
        child.stdin.write(late);
        assertOutcome(await ended, code, pattern);
      });
    }
  });

  it('goes with a failed gate, which counts the first run', async () => {
    const result = await app("process.emitWarning('old');", {}, ['--max-warnings', '0']);
    assertOutcome(result, 1, /app\.js:1: Warning: old.*Passes on.*maxWarnings allows 0/s);
  });

  it('reaches the programs of an npm script, and leaves npm beside node', async () => {
    const test = IS_WINDOWS ? 'node app.js' : 'test -x "$(dirname "$(command -v node)")/npm" && node app.js';
    const project = new Project({ 'package.json': { scripts: { test } }, 'app.js': 'console.log(process.version);' });
    const result = await upgrade(project, ['npm', '--silent', 'test']);
    assertCode(result, 0);
    assert.match(result.stdout, /^v20.*\nv26/);
  });

  it('is not sought without the Node, and nothing runs', async () => {
    const result = await new Project().tswarn(['upgrade', '99', '--', 'node', '-p', '1']);
    assertOutcome(result, 2, /cannot find Node 99/);
    assert.equal(result.stdout, '');
  });

  it('is unknown after Ctrl-C, with what is known so far, and nothing is left behind', async function () {
    if (IS_WINDOWS) this.skip();
    const project = new Project({
      'app.js': [`if (${ON_TARGET}) { console.log('waiting'); setInterval(Date, 1000); }`, `else ${IS_DATE}`],
    });
    mkdirSync(project.path('tmp'));
    const { child, waitFor, ended } = startUpgrade(project, undefined, [], { TMPDIR: project.path('tmp') });
    await waitFor(/waiting/);
    child.kill('SIGINT');
    assertOutcome(await ended, 130, /No verdict.*interrupted.*Removed by Node 26\n {2}app\.js:2/s);
    assert.deepEqual(readdirSync(project.path('tmp')), []);
  });
});

describe('a failure on the target', () => {
  it('is joined to the removed API, with the way to its package, and hides no other removal', async () => {
    const manifest = { dependencies: { outer: '1' } };
    const outer = packageFiles('outer', "exports.go = () => require('old-lib').check(1);", {
      dependencies: { 'old-lib': '1' },
    });
    const result = await app(["require('outer').go();", "require('util').log('hi');"], {
      ...OLD_LIB,
      ...outer,
      'package.json': manifest,
    });
    assertOutcome(
      result,
      1,
      /outer@1\.0\.0 > old-lib@1\.0\.0\n {4}index\.js:1: TypeError.*is gone since Node 23.*Also removed.*\n {2}app\.js:2/s,
    );
    assert.doesNotMatch(result.stderr, /once more/);
    const [{ message, ...failure }] = result.failures;
    assert.deepEqual(failure, {
      blame: { filename: 'node_modules/old-lib/index.js', lineno: 1, package: 'old-lib' },
      package: 'old-lib',
      via: ['outer', 'old-lib'],
      caller: { filename: 'app.js', lineno: 1 },
      code: 'DEP0047',
    });
  });

  const IN_LIB = 'node_modules/old-lib/index.js:1';
  for (const [title, lines, place, code] of [
    ['that has no code', ["'use strict';", 'global.navigator = {};'], 'app.js:2'],
    [
      'inside a cause',
      "try { require('old-lib').check(); } catch (cause) { throw new Error('wrapped', { cause }); }",
      IN_LIB,
      'DEP0047',
    ],
    [
      'inside ifError',
      "try { require('old-lib').check(); } catch (error) { setTimeout(() => require('assert').ifError(error)); }",
      IN_LIB,
      'DEP0047',
    ],
    [
      'that the program logs before it exits',
      "try { require('old-lib').check(); } catch (error) { console.log(error); process.exit(1); }",
      IN_LIB,
      'DEP0047',
    ],
    ['of a missing module', ['', "require('_stream_duplex');"], 'app.js:2', 'DEP0193'],
    ['of an import', "import('./b.mjs');", 'b.mjs:2', 'DEP0059'],
    ['of an import assertion', "import('./c.mjs');", 'c.mjs:1', 'REMOVED_IMPORT_ASSERTION'],
    ['in a worker', "new (require('worker_threads').Worker)('./child.js');", 'child.js:1', 'DEP0047'],
    [
      'in a child whose output is dropped',
      "process.exitCode = require('child_process').spawnSync('node', ['child.js']).status;",
      'child.js:1',
      'DEP0047',
    ],
    ['after a line that would fill a pipe', `/*${'x'.repeat(200_000)}*/ ${IS_DATE}`, 'app.js:1', 'DEP0047'],
    ['whose text holds "expect"', "require('strict-lib');", 'node_modules/strict-lib/index.js:1'],
    ['that throws no error', ['', `if (${ON_TARGET}) throw 'just text';`], 'app.js:2'],
  ]) {
    it(`${title} is blamed on its line`, async () => {
      const result = await app(lines, {
        ...OLD_LIB,
        ...packageFiles('strict-lib', `if (${ON_TARGET}) throw new TypeError('Unexpected value: expected a string');`),
        'child.js': IS_DATE,
        'b.mjs': ['import {', 'log } from "node:util";'],
        'c.mjs': "import manifest from './package.json' assert { type: 'json' };",
      });
      assert.equal(result.verdict, 'fails', result.all);
      assert.deepEqual(placesOf(result), [place], result.all);
      assert.equal(result.failures[0].code, code);
    });
  }

  it('names a flag that the target refuses', async () => {
    const result = await upgrade(new Project({ 'app.js': '' }), [
      'node',
      '--experimental-default-type=module',
      'app.js',
    ]);
    assertOutcome(result, 1, /refuses to start: bad option: --experimental-default-type.*is gone since Node 23/s);
  });

  it('names an addon that needs a rebuild', async () => {
    const message =
      "The module '` + __dirname + `/a.node'\\nwas compiled against a different Node.js version using\\nNODE_MODULE_VERSION 115.";
    const files = {
      ...packageFiles('native', "require('loader')(__dirname);"),
      ...packageFiles(
        'loader',
        `module.exports = (__dirname) => { if (${ON_TARGET}) throw new Error(\`${message}\`); };`,
      ),
    };
    const result = await app("require('native');", files);
    assertOutcome(result, 1, /native addon is not built for Node 26\. Rebuild it/);
    assert.equal(result.failures[0].package, 'native');
  });

  it('shows the lines that only the target printed, from a runner that tswarn does not know', async () => {
    const result = await app([
      'for (let i = 0; i < 200; i++) {',
      `  console.log(i === 20 && ${ON_TARGET} ? 'MISMATCH in checkout' : 'case ' + i + ' took ' + Math.random() + ' s');`,
      '}',
      `process.exitCode = Number(${ON_TARGET});`,
    ]);
    assertOutcome(result, 1, /Only Node 26 printed this:\n {4}\| MISMATCH in checkout\n/);
    assert.deepEqual(result.output, ['MISMATCH in checkout']);
  });

  it('shows the output where only the exit code is known, and not what a passing program logged', async () => {
    const project = new Project({
      'package.json': { scripts: { test: 'node logs.js && node app.js' } },
      'logs.js': `try { ${IS_DATE} } catch (error) { console.error(error); }`,
      'app.js': `if (${ON_TARGET}) { console.log('last words'); process.exit(7); }`,
    });
    const result = await upgrade(project, ['npm', '--silent', 'test']);
    assertOutcome(result, 1, /once more.*Nothing is known but the exit code, 7\..*\| last words\n/s);
  });
});

for (const runner of ['mocha', 'node:test', 'Jest', 'Vitest']) {
  for (const hasAdapter of [true, false]) {
    it(`under ${runner} ${hasAdapter ? 'with' : 'without'} its adapter, tests that fail only on the target are one failure for each cause`, async () => {
      const project = projectFor(runner, {
        'test/a.test.js': [
          "describe('dates', () => { for (let i = 0; i < 20; i++) it('checks ' + i, () => { require('old-lib').check(i); }); });",
          `it('is mine', () => { assert.ok(!(${ON_TARGET})); });`,
          "it('was broken before', () => { throw new Error('on ' + process.version); });",
          `it('only logs', () => { if (${ON_TARGET}) console.error(new Error('handled')); });`,
        ],
      }).write(OLD_LIB);
      if (!hasAdapter)
        project.write({
          'jest.config.js': 'module.exports = { transform: {} };',
          'vitest.config.mjs': 'export default {};',
        });
      const [script] = RUNNERS[runner].args;
      const adapter = (name) => (hasAdapter ? ['--require', `tswarn/${name}`] : []);
      const args = {
        mocha: [script, ...adapter('mocha')],
        'node:test': [...adapter('node-test'), '--test'],
        Jest: [script, '-i'],
        Vitest: [script, 'run'],
      }[runner];

      const result = await upgrade(project, ['node', ...args]);
      assert.equal(result.verdict, 'fails', result.all);
      assert.deepEqual(placesOf(result), ['node_modules/old-lib/index.js:1', 'test/a.test.js:3'], result.all);
      assert.equal(result.failures[0].tests.length, 20);
      assert.match(result.failures[1].tests.join(), /is mine$/);
    });
  }
}

for (const runner of ['mocha', 'node:test', 'Jest', 'Vitest']) {
  it(`under ${runner}, a test file that fails as it loads on the target is blamed on the line`, async () => {
    const project = projectFor(runner, {
      'test/a.test.js': ["require('old-lib').check(1);", "it('passes', () => {});"],
    }).write(OLD_LIB);
    const [script] = RUNNERS[runner].args;
    const result = await upgrade(project, [
      'node',
      ...({ 'node:test': ['--test'], Vitest: [script, 'run'] }[runner] ?? [script]),
    ]);
    assert.deepEqual(placesOf(result), ['node_modules/old-lib/index.js:1'], result.all);
    assert.match(result.failures[0].message, /^TypeError/);
    assert.deepEqual(
      result.warnings.filter(({ name }) => name === 'ConsoleError'),
      [],
    );
  });
}

describe('the outcome of an upgrade', () => {
  it('has the line of the TypeScript source', async () => {
    const project = new Project({ 'app.ts': ['interface Empty {', '}', '', IS_DATE] });
    assert.deepEqual(placesOf(await upgrade(project, ['node', '--import', 'tsx', 'app.ts'])), ['app.ts:4']);
  });

  it('lists the places that hold the project to the old Node, which change no verdict', async () => {
    const result = await app('', { '.nvmrc': 'v20' });
    assertOutcome(result, 0, /still hold the project to a Node other than 26\n {2}\.nvmrc:1: v20\n/);
    assert.deepEqual(result.pins, [{ filename: '.nvmrc', lineno: 1, text: 'v20' }]);
  });

  it('lists as new what only the target warns of', async () => {
    const result = await app(["process.emitWarning('on both');", "require('url').parse('/a');"]);
    assertOutcome(
      result,
      0,
      /1\. Fix or accept the new warnings on Node 26\n {2}app\.js:2: url\.parse\(\) \[DEP0169\]: use new URL\(\)[^\n]*\n$/,
    );
  });

  it('is printed from the report in each format, with its text inert', async () => {
    const project = new Project({ 'app.js': `if (${ON_TARGET}) throw new Error('<b>|\\x07');` });
    await upgrade(project);
    const print = async (format) => {
      const result = await project.start(process.execPath, [CLI, 'report', '--format', format, 'r.json'], {
        env: onCurrentNode(),
      }).ended;
      assertCode(result, 1);
      return result.stdout;
    };
    assert.match(await print('text'), /^Fails on Node 26.*\n {2}app\.js:1: Error: <b>\|\\u0007\n/);
    assert.match(await print('markdown'), /^## Fails on Node 26.*\n\n- app\.js:1: Error: &lt;b&gt;\\\|/);
    assert.match(await print('github'), /^::error file=app\.js,line=1,title=Fails on Node 26/);
    assert.deepEqual(JSON.parse(await print('json')).upgrade, project.json('r.json').upgrade);
    assert.match(project.json('r.json').upgrade.to, new RegExp(`^${TARGET}\\.`));
  });
});
