import assert from 'node:assert/strict';
import { assertCode, occurrences, Project, printed } from '../../support/project';

describe('every way in', () => {
  const run = (filters) =>
    Project.from('sources/every-way').node(['--require', './save.js', '--import', 'tswarn/register', 'app.mjs'], {
      env: { TSWARN_FILTERS: filters },
    });

  for (const filters of ['', 'once']) {
    it(`is handled exactly once under the rules "${filters}"`, async () => {
      const result = await run(filters);
      assert.deepEqual(printed(result), [
        'direct heard',
        'direct shown',
        'named heard',
        'named shown',
        'saved heard',
        'saved shown',
      ]);
      assert.equal(occurrences(result.stderr, '(node:'), 3);
    });
  }

  it('reaches no listener when ignored', async () => {
    assert.deepEqual(printed(await run('ignore')), ['direct ignored', 'named ignored', 'saved ignored']);
  });

  it('leaves a warning from before a rule to Node', async () => {
    const project = new Project({
      'app.js': "process.emitWarning('early'); require('tswarn').filterWarnings('error');",
    });
    const result = await project.node(['app.js']);
    assertCode(result, 0);
    assert.match(result.stderr, /Warning: early/);
  });
});

describe('the warning of a static import', () => {
  const run = (lines) =>
    new Project({
      'node_modules/old/index.js': "process.emitWarning('old is old');",
      'quiet.mjs': "import { filterWarnings } from 'tswarn'; filterWarnings('ignore:old');",
      'app.mjs': lines,
    }).node(['app.mjs']);

  for (const [title, lines] of [
    [
      "a rule in the entry's body",
      ["import { filterWarnings } from 'tswarn'; import 'old';", "filterWarnings('ignore:old');"],
    ],
    ['a rule in an earlier import', ["import './quiet.mjs'; import 'old';"]],
    ['a rule on an imported preload', ["import 'tswarn/register?W=ignore:old'; import 'old';"]],
  ]) {
    it(`is silenced by ${title}`, async () => assert.equal((await run(lines)).all, ''));
  }

  it('is not thrown by a later rule', async () => {
    const result = await run(["import { filterWarnings } from 'tswarn'; import 'old';", "filterWarnings('error');"]);
    assertCode(result, 0);
    assert.match(result.stderr, /old is old/);
  });
});
