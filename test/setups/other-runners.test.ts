// Runners that have no adapter.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ZERO } from '../support/gate';
import { installed } from '../support/installs';
import { assertCode, assertOutcome, lineOf, NODE, Project, packageFiles, tool, WARN } from '../support/project';

const PLAYWRIGHT = '@playwright/test@1.56.1';

describe('under a runner without an adapter, a collected warning is not printed as well:', () => {
  for (const [name, spec, script, args, test] of [
    ['AVA', 'ava@6.4.1', 'ava/entrypoints/cli.mjs', [], `require('ava')('warns', (t) => { ${WARN} t.pass(); });`],
    [
      'Playwright Test',
      PLAYWRIGHT,
      '@playwright/test/cli.js',
      ['test'],
      `require('@playwright/test').test('warns', () => { ${WARN} });`,
    ],
  ]) {
    it(name, async () => {
      const parent = installed(spec);
      const project = new Project({ 'a.test.js': test }, { parent });
      const result = await project.tswarn(['audit', '--', NODE, join(parent, 'node_modules', script), ...args]);
      assertOutcome(result, 0, /Your code\n.*old call\n {4}a\.test\.js:1/);
      assert.doesNotMatch(result.all, /\(node:\d+\)/);
    });
  }
});

describe('playwright merge-reports', () => {
  it('makes a gated run incomplete, since it runs no test', async () => {
    const parent = installed(PLAYWRIGHT);
    const playwright = join(parent, 'node_modules/@playwright/test/cli.js');
    const project = new Project(
      { 'a.test.js': `require('@playwright/test').test('warns', () => { ${WARN} });` },
      { parent },
    );
    assertCode(
      await project.node([playwright, 'test', '--reporter=blob', '--output=results'], {
        env: { PLAYWRIGHT_BLOB_OUTPUT_DIR: project.path('blobs') },
      }),
      0,
    );
    const result = await project.run(ZERO, [NODE, playwright, 'merge-reports', 'blobs']);
    assertOutcome(result, 1, /incomplete.*playwright merge-reports replays saved results/s);
  });
});

describe('the audit', () => {
  it('sets apart the lines of the runner itself', async () => {
    const PARSE = "require('url').parse('/a');";
    const project = new Project({
      'package.json': { dependencies: { lib: '1' }, devDependencies: { runner: '1' } },
      ...packageFiles('runner', "require('part'); require(process.cwd() + '/app.js');", {
        dependencies: { part: '1' },
      }),
      ...packageFiles('part', PARSE),
      ...packageFiles('lib', PARSE),
      'app.js': "require('lib');",
    });
    const result = await project.tswarn(['audit', '--verbose', '--', NODE, 'node_modules/runner/index.js']);
    assertOutcome(
      result,
      0,
      /Your dependencies\n {2}lib@1\.0\.0\n.*\n\nThe tools that ran it\n {2}runner@1\.0\.0 > part/,
    );
  });

  it('blames a deprecated built-in on the line that loads it, under Jest', async () => {
    const project = new Project({
      'own.js': "require('punycode');",
      'a.test.js': ["require('./own');", "require('punycode');", "test('a', () => {});"],
    });
    const entries = await project.entries(
      [tool('jest', 'bin/jest.js'), '--config', '{"transform":{}}'],
      ['--every-call'],
    );
    assert.deepEqual(
      entries.filter(({ code }) => code === 'DEP0040').map(({ blame }) => lineOf(blame)),
      ['a.test.js:2', 'own.js:1'],
    );
  });
});
