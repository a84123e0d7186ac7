import assert from 'node:assert/strict';
import { assertCode, assertOutcome, MOCHA, NODE, Project, WARN } from '../support/project';
import { projectFor } from '../support/runners';

const TEST = { filters: ['error::X1'] };

describe("a config file's test table", () => {
  for (const [name, content] of Object.entries({
    'tswarn.toml': 'filters = ["ignore"]\n[test]\nfilters = ["error::X1"]',
    'tswarn.json': { filters: ['ignore'], test: TEST },
    'package.json': { tswarn: { filters: ['ignore'], test: TEST } },
  })) {
    it(`in ${name} adds its rules last under the command, and not under the preload alone`, async () => {
      const project = new Project({ [name]: content, 'app.js': [WARN, "process.emitWarning('noise');"] });
      const [alone, watched] = await Promise.all([project.preloaded(['app.js']), project.run([])]);
      assert.deepEqual([alone.code, alone.all], [0, '']);
      assertOutcome(watched, 1, /error::X1.*\[test\]/s);
    });
  }

  it('wins over the top level, and loses to a flag', async () => {
    const project = new Project({ 'tswarn.json': { maxWarnings: 5, test: { maxWarnings: 0 } }, 'app.js': WARN });
    assertOutcome(await project.run([]), 1, /maxWarnings allows 0/);
    assertCode(await project.run(['--max-warnings', '1']), 0);
  });

  it('needs no baseline under the preload or install(), which still check it for mistakes', async () => {
    const project = new Project({
      'app.js': WARN,
      'own.js': ["require('tswarn').install({ filters: 'once' });", WARN],
    });
    const both = () => Promise.all([project.preloaded(['app.js']), project.node(['own.js'])]);
    project.write({ 'tswarn.json': { test: { baseline: 'missing.json' } } });
    for (const result of await both()) assertOutcome(result, 0, /old call/);
    project.write({ 'tswarn.json': { test: { everyCall: 'maybe' } } });
    for (const { code, stderr } of await both()) {
      assert.notEqual(code, 0);
      assert.match(stderr, /bad value for "everyCall" in .*tswarn\.json \[test\]/);
    }
  });

  describe('under an adapter', () => {
    const files = (line = '') => ({
      'tswarn.json': { test: { maxWarnings: 0 } },
      'test/a.test.js': [`it('a', () => { ${line} ${WARN} });`],
    });

    it('applies, also after a test has called install()', async () => {
      for (const line of ['', "require('tswarn').install({ filters: 'always' });"])
        assertOutcome(await projectFor('mocha', files(line)).node(MOCHA), 1, /maxWarnings allows 0/);
    });

    it('applies beneath a process that has only the preload', async () => {
      const project = projectFor('mocha', {
        ...files(),
        'outer.js': `process.exitCode = require('node:child_process').spawnSync(process.execPath, ${JSON.stringify(MOCHA)}, { stdio: 'inherit' }).status;`,
      });
      assertOutcome(await project.preloaded(['outer.js'], { TSWARN_SUMMARY: '1' }), 1, /maxWarnings allows 0/);
    });

    it('is one gate, and not two, beneath the command', async () => {
      const result = await projectFor('mocha', files()).run([], [NODE, ...MOCHA]);
      assertCode(result, 1);
      assert.equal(result.stderr.match(/maxWarnings allows 0/g).length, 1);
    });
  });

  it('is shown by tswarn config, with what the preload alone uses', async () => {
    const project = new Project({ 'tswarn.json': { maxWarnings: 5, test: { maxWarnings: 0, ...TEST } } });
    assert.match(
      (await project.tswarn(['config'])).stdout,
      /maxWarnings +0 +tswarn\.json \[test\]\n.*error::X1 +tswarn\.json \[test\]\n.*plain preload.*\n +maxWarnings +5 +tswarn\.json\n/s,
    );
  });
});
