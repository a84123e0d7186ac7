import assert from 'node:assert/strict';
import { assertCode, assertOutcome, lineOf, Project, printed } from '../../support/project';

const GATE = ['--baseline', 'baseline.json'];
const project = () => Project.from('gates/version-1');
const withLine = (line) => {
  const copy = project();
  return copy.write({ 'app.js': copy.read('app.js') + line });
};

describe('a version 1 baseline', () => {
  it('still passes, untouched, with nothing stale', async () => {
    const copy = project();
    const before = copy.read('baseline.json');
    const result = await copy.run(GATE);
    assert.equal(result.code, 0);
    assert.equal(result.stderr, 'tswarn: the baseline baseline.json accepts 9 warnings.\ntswarn: watched 1 process.\n');
    assert.deepEqual(copy.read('baseline.json'), before);
  });

  for (const line of [
    "process.emitWarning('retry 1 of 3 on /api/v1/users took 20ms');",
    'clearTimeout(setTimeout(() => {}, 2 ** 31));',
  ]) {
    it(`still catches the new line ${line}`, async () =>
      assertOutcome(await withLine(line).run(GATE), 1, /1 new warning/));
  }

  it('passes a new report and an old one under tswarn report', async () => {
    const copy = project();
    await copy.entries();
    for (const reports of [['r.json'], ['report.json'], ['r.json', 'report.json']])
      assertCode(await copy.tswarn(['report', ...GATE, ...reports]), 0);
  });

  it('keeps its version and keeps working after a prune', async () => {
    const copy = project();
    const env = { GONE: '1' };
    assertOutcome(
      await copy.run([...GATE, '--prune-baseline'], undefined, { env }),
      0,
      /removed: app\.js: Warning: gone soon/,
    );
    assert.equal(copy.json('baseline.json').version, 1);
    assertCode(await copy.run(GATE, undefined, { env }), 0);
    assertOutcome(await copy.run(GATE), 1, /1 new warning.*gone soon/s);
  });

  it('becomes version 5 by an update, which then tells a second caller of a package', async () => {
    const copy = project();
    assertOutcome(await copy.run([...GATE, '--update-baseline']), 0, /with 7 entries\.\n/);
    assert.equal(copy.json('baseline.json').version, 5);
    assertOutcome(await copy.write({ 'app.js': `${copy.read('app.js')}mid.connect();` }).run(GATE), 1, /1 new warning/);
  });
});

describe('a version 1 report', () => {
  it('opens whole, and merges with a new one', async () => {
    const copy = project();
    await copy.entries();
    const { warnings } = printed(await copy.tswarn(['report', '--format', 'json', 'report.json', 'r.json']));
    assert.equal(
      warnings.reduce((sum, { count }) => sum + count, 0),
      18,
    );
    assert.deepEqual(
      warnings.filter(({ message }) => message.startsWith('retry')).map(({ count }) => count),
      [6],
    );
    const {
      blame,
      package: emittingPackage,
      packageVersion,
    } = copy.json('report.json').warnings.find(({ message }) => message.includes('option'));
    assert.ok(
      warnings.some(
        (entry) =>
          entry.package === emittingPackage &&
          entry.packageVersion === packageVersion &&
          lineOf(entry.blame) === lineOf(blame),
      ),
    );
  });
});
