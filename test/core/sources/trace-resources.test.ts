import assert from 'node:assert/strict';
import { assertCode, NODE_MAJOR, Project, summaryOf } from '../../support/project';

const NODE = process.execPath;

describe('--trace-resources', () => {
  it('lists where the listeners of a leak were added, most frequent first', async () => {
    const project = Project.from('startup/leaks');
    const run = async (...flags) => summaryOf(await project.tswarn(['run', ...flags, '--', NODE, 'app.js']));
    const at = (text) => project.placeOf('app.js', text);
    assert.deepEqual((await run('--trace-resources')).match(/\d+ times? at .*/g), [
      `8 times at ${at('i < 8')}`,
      `3 times at ${at('i < 3')}`,
      `11 times at ${at('i < 11')}`,
    ]);
    assert.doesNotMatch(await run(), /times at/);
  });

  it('says where a file handle that was left to the garbage collector was opened', async () => {
    const app = [
      '',
      "require('fs/promises').open(__filename).then(() => {});",
      'setTimeout(() => { gc(); setTimeout(() => {}, 20); }, 100);',
    ];
    const result = await new Project({ 'app.js': app }).tswarn([
      'run',
      '--trace-resources',
      NODE,
      '--expose-gc',
      'app.js',
    ]);
    assertCode(result, NODE_MAJOR >= 25 ? 1 : 0);
    assert.match(result.stderr, /The file was opened at app\.js:2/);
  });
});
