import assert from 'node:assert/strict';
import { assertCode, fixture, Project, REPOSITORY } from '../../support/project';

describe('a new source', () => {
  const run = (rule) =>
    new Project({}, { bare: true }).node(['--require', 'tsx/cjs', fixture('sources/new-source.ts'), rule], {
      cwd: REPOSITORY,
    });

  it('is printed in its own way', async () => assert.equal((await run('always')).stdout, 'bell: ring\nwent on\n'));

  it('obeys rules', async () => assert.equal((await run('ignore:ring')).stdout, 'went on\n'));

  it('fails the process at exit, where it may not throw', async () => {
    const result = await run('error');
    assertCode(result, 1);
    assert.match(result.all, /went on.*new-source\.ts:\d+: UserWarning: ring \(rule "error"/s);
  });
});
