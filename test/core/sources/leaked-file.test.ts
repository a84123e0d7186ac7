import assert from 'node:assert/strict';
import { assertCode, assertOutcome, NODE, NODE_MAJOR, Project, runApp } from '../../support/project';
import { runSuite } from '../../support/runners';

const LEAK =
  "require('fs/promises').open(__filename).then(() => setTimeout(() => { gc(); setTimeout(Date, 50); }, 20));";
const GC = ['--expose-gc', '--no-deprecation'];

// From Node 25 it is an uncaught error.
(NODE_MAJOR < 25 ? describe : describe.skip)('a file that was left to the garbage collector', () => {
  for (const category of ['ResourceWarning', 'Warning']) {
    it(`matches a rule on ${category}`, async () =>
      assertOutcome(await runApp([LEAK], { TSWARN_FILTERS: `error::${category}` }, GC), 1, /Closing file descriptor/));
  }

  const OPEN = "held = await require('fs/promises').open(__filename);";
  const COLLECT = "held = undefined; for (const _ of 'abc') await sleep(20, gc());";
  const TRACED = { TSWARN_TRACE_RESOURCES: '1', NODE_OPTIONS: '--expose-gc' };

  for (const [opener, owner] of [
    [`it('leaks', async () => { ${OPEN} });`, / in test.a\.test\.js > files > leaks \(late\)$/m],
    [`before(async () => { ${OPEN} });`, /Closing file descriptor.* in test.a\.test\.js \(late\)$/m],
  ]) {
    it(`with traceResources, fails no other test after ${opener.slice(0, 6)}…`, async () => {
      const lines = ["let held; describe('files', () => {", opener, `it('innocent', async () => { ${COLLECT} }); });`];
      const result = await runSuite('mocha', { 'test/a.test.js': lines }, { ...TRACED, TSWARN_FILTERS: 'error' });
      assert.deepEqual(result.failures, {});
      assertOutcome(result, 1, owner);
    });
  }

  it('with traceResources, goes to the scope that opened it', async () => {
    const app = [
      "const { catchWarnings } = require('tswarn'); const { setTimeout: sleep } = require('timers/promises'); let held;",
      'let finish; const finished = new Promise((resolve) => { finish = resolve; });',
      `const collect = () => catchWarnings(async () => { ${COLLECT} });`,
      `const opener = catchWarnings(async () => { ${OPEN} await finished; });`,
      'const wait = setInterval(async () => {',
      '  if (held === undefined) return;',
      '  clearInterval(wait);',
      '  const other = await collect();',
      '  finish();',
      "  console.log(other.length, (await opener).findAll('ResourceWarning').length);",
      '}, 5);',
    ];
    assert.equal((await runApp(app, TRACED)).stdout, '0 1\n');
  });

  it('is printed as Node prints it', async () =>
    assert.match(
      (await runApp([LEAK], { TSWARN_FILTERS: 'always' }, GC)).stderr,
      /^\(node:\d+\) Warning: Closing file/,
    ));

  it('is listed under its class, and stays accepted under the name that it had', async () => {
    const accepted = [{ name: 'Warning', message: 'Closing file descriptor <n> on garbage collection', count: 1 }];
    const project = new Project({ 'app.js': LEAK, 'b.json': { version: 3, accepted } });
    assertCode(await project.run(['--baseline', 'b.json', '--report', 'r.json'], [NODE, ...GC, 'app.js']), 0);
    assert.equal(project.json('r.json').warnings.find(({ code }) => !code).name, 'ResourceWarning');
  });
});
