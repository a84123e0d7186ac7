import assert from 'node:assert/strict';
import { assertCode, NODE_MAJOR, summaryOf } from '../../support/project';
import { projectFor, runSuite } from '../../support/runners';
import { describeScenarios } from './scenarios/all';

describeScenarios('node:test');

describe('the node:test adapter', () => {
  it('follows subtests, callbacks and async suites', async () => {
    const result = await runSuite('node:test', 'node-test-subtests');
    assertCode(result, 0);
    const owners = summaryOf(result).match(/(?<=^test\/a\.test\.js > ).*/gm);
    assert.deepEqual(owners, ['parent', 'parent > child', 'callback', 'outside']);
  });

  it("leaves a forked child's stdout alone, and lists its warnings", async () => {
    const file = [
      "it('forks', async () => { const child = require('child_process').fork('child.js', { silent: true });",
      "  assert.equal((await child.stdout.toArray()).join(''), 'only this\\n'); });",
    ];
    const result = await runSuite('node:test', {
      'test/a.test.js': file,
      'child.js': "process.emitWarning('forked'); console.log('only this');",
    });
    assertCode(result, 0);
    assert.match(summaryOf(result), /child\.js:1: Warning: forked/);
  });

  it("owns the tests beneath node:test's run()", async () => {
    const project = projectFor('node:test', {
      'runner.js': "require('node:test').run({ files: ['a.test.js'] }).resume();",
      'a.test.js': ["it('warns', () => { warn('noise'); });"],
    });
    assert.match(
      summaryOf(await project.node(['--require', 'tswarn/node-test', 'runner.js'])),
      /^a\.test\.js > warns\n/,
    );
  });

  it('gives unawaited subtests the verdict that they have without it', async () => {
    const project = projectFor('node:test', {
      'a.test.js': [
        "it('parent', async (t) => { for (const name of 'abc') t.test(name, () => {}); await new Promise(setImmediate); });",
      ],
    });
    const [plain, adapted] = await Promise.all(
      [[], ['--require', 'tswarn/node-test']].map((flags) => project.node([...flags, '--test', 'a.test.js'])),
    );
    assertCode(adapted, plain.code);
  });

  it('has two util.deprecate wrappers with one text both warn', async () => {
    const file = [
      "it('a', () => { warns({ count: 2 }, () => { for (const _ of 'ab') require('util').deprecate(() => {}, 'moved')(); }); });",
    ];
    assertCode(await runSuite('node:test', { 'test/a.test.js': file }), 0);
  });

  const isolation = { 20: [], 22: [['--test', '--experimental-test-isolation=none']] }[NODE_MAJOR] ?? [
    ['--test', '--test-isolation=none'],
  ];
  for (const args of [['test/a.test.js'], ['--test', '--test-force-exit'], ...isolation]) {
    it(`works as node ${args.join(' ')}`, async () => {
      const project = projectFor('node:test', {
        'test/a.test.js': [
          "useFilters('ignore:hidden'); warn('at load');",
          "it('warns', () => { warn('hidden'); warn('noise'); });",
        ],
      });
      const summary = summaryOf(await project.node(['--require', 'tswarn/node-test', ...args]));
      assert.match(summary, /^test\/a\.test\.js\n.*at load.*a\.test\.js > warns\n.*noise.*2 warnings in 2 groups/s);
    });
  }

  for (const [major, section, args] of [
    [24, 'testRunner', ['--test']],
    [24, 'test', ['--test']],
    [26, 'test', ['--test']],
    [26, 'test', []],
  ].filter(([major]) => major === NODE_MAJOR)) {
    it(`reads test-isolation from "${section}" in node.config.json, as node ${major} ${args}`, async () => {
      const project = projectFor('node:test', {
        'node.config.json': { [section]: { 'test-isolation': 'none' } },
        'a.test.js': ["it('a', () => { warn('first'); });"],
        'b.test.js': ["it('b', () => { warn('second'); });"],
      });
      const flags = ['--experimental-default-config-file', '--require', 'tswarn/node-test', ...args];
      const result = await project.node([...flags, 'a.test.js', 'b.test.js']);
      assertCode(result, 0);
      assert.match(summaryOf(result), /^a\.test\.js > a\n.*first.*^b\.test\.js > b\n.*second/ms);
    });
  }
});
