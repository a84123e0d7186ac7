import assert from 'node:assert/strict';
import { assertCode, assertOutcome, NODE, NODE_MAJOR, Project, runApp } from '../../support/project';

const LEAK =
  "require('fs/promises').open(__filename).then(() => setTimeout(() => { gc(); setTimeout(Date, 50); }, 20));";
const GC = ['--expose-gc', '--no-deprecation'];

// From Node 25 it is an uncaught error.
(NODE_MAJOR < 25 ? describe : describe.skip)('a file that was left to the garbage collector', () => {
  for (const category of ['ResourceWarning', 'Warning']) {
    it(`matches a rule on ${category}`, async () =>
      assertOutcome(await runApp([LEAK], { TSWARN_FILTERS: `error::${category}` }, GC), 1, /Closing file descriptor/));
  }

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
