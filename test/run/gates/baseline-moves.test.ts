import assert from 'node:assert/strict';
import { chmodSync, rmSync, statSync } from 'node:fs';
import {
  assertCode,
  assertOutcome,
  IS_WINDOWS,
  Project,
  packageFiles,
  skipUnderWine,
  WARN,
} from '../../support/project';

const BASELINE = ['--baseline', 'b.json'];
const UPDATE = [...BASELINE, '--update-baseline'];
const LINES = [`${WARN} // one`, `${WARN} // two`];
const loading = (...files) => ({ 'app.js': files.map((file) => `require('./${file}');`) });

async function accepted(files) {
  const project = new Project(files);
  assertCode(await project.run(UPDATE), 0);
  return project;
}

describe('an accepted line', () => {
  for (const [title, files, isOldKept, fresh] of [
    ['follows its file', { 'new.js': LINES }, false, 0],
    ['follows its text when a file is split', { 'new.js': LINES[0], 'other.js': LINES[1] }, false, 0],
    ['is new in a copy, also where the original does not run', { 'new.js': LINES }, true, 2],
    ['goes to only one of two copies', { 'new.js': LINES, 'other.js': LINES }, false, 2],
    ['leaves no room for another text', { 'new.js': [LINES[0], `${WARN} // three`] }, false, 1],
  ]) {
    it(title, async () => {
      const project = await accepted({ 'old.js': LINES, ...loading('old.js') });
      if (!isOldKept) rmSync(project.path('old.js'));
      const result = await project.write({ ...files, ...loading(...Object.keys(files)) }).run(BASELINE);
      assertOutcome(
        result,
        Math.sign(fresh),
        fresh ? new RegExp(`${fresh} new warning`) : /^(?!.*no longer).*accepts 2/s,
      );
    });
  }

  it('of a package may be in any of its files, with any text, but not more often', async () => {
    const later = (...notes) =>
      `exports.go = () => setTimeout(() => {\n${notes.map((note) => `${WARN} // ${note}\n`).join('')}});`;
    const release = (note, file, ...notes) => ({
      ...packageFiles('dep', [later(note), `exports.other = require('./${file}');`]),
      [`node_modules/dep/${file}`]: later(...notes),
    });
    const app = "const dep = require('dep'); dep.go(); dep.other.go();";
    const project = await accepted({ 'app.js': app, ...release('stays', 'lib/a.js', 'moves') });
    assertOutcome(await project.write(release('edited', 'dist/a.cjs', 'built')).run(BASELINE), 0, /accepts 2/);
    project.write(release('edited', 'dist/a.cjs', 'built', 'more'));
    assertOutcome(await project.run(BASELINE), 1, /1 new warning/);
  });

  it('is the same however its accents are stored', async () => {
    const files = (form) => ({
      ['café.js'.normalize(form)]: "process.emitWarning('déjà 3 fois');".normalize(form),
      ...loading('café.js'.normalize(form)),
    });
    const project = await accepted(files('NFC'));
    const before = project.read('b.json');
    rmSync(project.path('café.js'));
    assertCode(await project.write(files('NFD')).run(BASELINE), 0);
    await project.run(UPDATE);
    assert.equal(project.read('b.json'), before);
  });
});

describe('an update', () => {
  it('changes only the rows that it must, and keeps the line ends and the mode', async () => {
    const project = await accepted({ 'app.js': LINES });
    const before = project.read('b.json').replaceAll('\n', '\r\n');
    project.write({ 'b.json': before, 'app.js': ['// moved down', `${WARN} // three`, ...LINES] });
    chmodSync(project.path('b.json'), 0o664);
    assertCode(await project.run(UPDATE), 0);
    const linesOf = (text) => text.replaceAll(',', '').split('\r\n');
    const after = linesOf(project.read('b.json'));
    assert.deepEqual(
      after.filter((line) => linesOf(before).includes(line)),
      linesOf(before),
    );
    assert.equal(after.length, linesOf(before).length + 1);
    if (!IS_WINDOWS) assert.equal(statSync(project.path('b.json')).mode & 0o777, 0o664);
  });

  it('removes what a killed one has left', async () => {
    const project = await accepted({
      'app.js': LINES,
      '.b.json.tswarn-99999999.tmp': '{',
      [`.b.json.tswarn-${process.pid}.tmp`]: '{',
    });
    assert.deepEqual(
      [99999999, process.pid].map((pid) => project.has(`.b.json.tswarn-${pid}.tmp`)),
      [false, true],
    );
  });
});

it('entries that no longer occur take one line, unless --verbose is given', async () => {
  const project = await accepted({ 'a.js': WARN, 'b.js': WARN, ...loading('a.js', 'b.js') });
  project.write(loading());
  assertOutcome(
    await project.run(BASELINE),
    0,
    /^tswarn: the baseline b\.json has 2 entries that no longer occur\. .*--prune-baseline.*\ntswarn: watched/,
  );
  assertOutcome(await project.run([...BASELINE, '--verbose']), 0, /occur\.\n {2}a\.js: .*\n {2}b\.js: /);
});

describe("an earlier run's report is gone after a run", () => {
  for (const [title, run] of Object.entries({
    'whose command cannot start': (project) => project.run(['--report', 'r.json'], ['no-such-program']),
    'with a bad rule': (project) => project.run(['--report', 'r.json', '-W', 'bad']),
    'with a missing baseline': (project) => project.run(BASELINE, undefined, { env: { TSWARN_REPORT: 'r.json' } }),
    'that is killed under the preload': (project) =>
      project.preloaded(['-e', "process.kill(process.pid, 'SIGKILL')"], { TSWARN_REPORT: 'r.json' }),
  })) {
    it(title, async function () {
      if (title.endsWith('cannot start'))
        skipUnderWine(this, 'its cmd has an exit code of its own for a missing command');
      const project = new Project({ 'app.js': '' });
      await project.entries();
      assert.notEqual((await run(project)).code, 0);
      assert.equal(project.has('r.json'), false);
    });
  }
});
