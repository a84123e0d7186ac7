import assert from 'node:assert/strict';
import { digest } from '../../../src/base/text/clip';
import { assertCode, assertOutcome, Project, packageFiles, printed, WARN } from '../../support/project';

for (const [version, flags, name] of [
  [1, [], 'report-1.json'],
  [2, ['--console'], 'report-2.json'],
  [3, ['--console'], 'report-3.json'],
  [4, ['--console'], 'report-0.3.0.json'],
]) {
  describe(`a baseline that was written as version ${version}`, () => {
    const GATE = ['--baseline', `baseline-${version}.json`];
    const gate = (files = {}, more = []) => Project.from('gates/released', files).run([...GATE, ...flags, ...more]);
    const appWith = (line) => ({ 'app.js': Project.from('gates/released').read('app.js') + line });

    it('passes on unchanged code, with nothing stale', async () => {
      assertOutcome(await gate(), 0, /^(?!.*no longer occur).*accepts \d+ warnings/s);
    });

    for (const [title, files] of Object.entries({
      'a second line in an accepted file': { 'src/templates/a.js': [WARN, WARN] },
      'a new file': { ...appWith("require('./new.js');"), 'new.js': WARN },
      'a line in the file that loads an accepted one': appWith(WARN),
      'an accepted text from a new line': appWith("process.emitWarning('upload ./tmp/incoming/a.bin:7 is slow');"),
      'a new text': appWith("process.emitWarning('session store has expired at noon');"),
    })) {
      it(`fails on ${title}`, async () => assertOutcome(await gate(files), 1, /1 new warning/));
    }

    it("passes the report of its own version, and today's", async () => {
      const project = Project.from('gates/released');
      await project.entries(['app.js'], flags);
      for (const report of [name, 'r.json']) assertCode(await project.tswarn(['report', ...GATE, report]), 0);
    });

    it('comes with a report that opens whole', async () => {
      const project = Project.from('gates/released');
      const brief = ({ warnings }) => warnings.map(({ message, blame, count }) => [message, blame, count]);
      assert.deepEqual(
        brief(printed(await project.tswarn(['report', '--format', 'json', name]))),
        brief(project.json(name)),
      );
    });

    it('is brought up to date by an update that adds and removes nothing', async () => {
      const project = Project.from('gates/released');
      assertOutcome(await project.run([...GATE, ...flags, '--update-baseline']), 0, /wrote .* entries\.\n/);
      assertOutcome(await project.run([...GATE, ...flags]), 0, /^(?!.*older tswarn)/s);
    });
  });
}

describe('a version 2 entry that took the lines of a whole folder for one', () => {
  const GATE = ['--console', '--baseline', 'baseline-2.json'];

  it('accepts what it accepted then, and the gate advises an update', async () => {
    assertOutcome(
      await Project.from('gates/released').run(GATE),
      0,
      /several source lines as one entry.*--update-baseline/s,
    );
  });

  it('tells a new file in that folder once it has been updated', async () => {
    const project = Project.from('gates/released');
    await project.run([...GATE, '--update-baseline']);
    project.write({
      'app.js': `${project.read('app.js')}require('./src/templates/c.js');`,
      'src/templates/c.js': WARN,
    });
    assertOutcome(await project.run(GATE), 1, /1 new warning.*templates.c\.js:1/s);
  });
});

describe('an entry of an older baseline', () => {
  const accepting = (entry) => ({
    version: 2,
    accepted: [{ name: 'DeprecationWarning', code: 'X1', count: 1, ...entry }],
  });

  it('means the line whose text it knows, of several that the warning came through', async () => {
    const lines = [`const say = () => { ${WARN} };`, 'exports.a = () => say();', 'exports.b = () => say();'];
    const project = new Project({
      ...packageFiles('old', lines),
      'b.json': accepting({ file: 'node_modules/old/index.js', fingerprints: [digest(lines[1])] }),
      'app.js': ["require('old').a();", "if (process.argv[2]) require('old').b();"],
    });
    assertCode(await project.run(['--baseline', 'b.json']), 0);
    assertCode(await project.run(['--baseline', 'b.json'], [process.execPath, 'app.js', 'both']), 1);
  });

  it('that has no file covers a warning whose line is not on its stack', async () => {
    const traces = [{ lines: ['a.js:1'], stackless: true }];
    const blame = { filename: 'a.js', lineno: 1 };
    const warnings = [{ name: 'DeprecationWarning', code: 'X1', blame, outcome: 'collected', count: 1, traces }];
    const project = new Project({ 'b.json': accepting({}), 'r.json': { version: 3, warnings } });
    assertCode(await project.tswarn(['report', '--baseline', 'b.json', 'r.json']), 0);
  });
});

describe('a baseline of 0.2.0 on warnings whose blame has changed since', () => {
  const gate = (project) =>
    project.run(['--console', '--baseline', 'baseline.json'], [process.execPath, '--enable-source-maps', 'app.js']);

  it('passes, with nothing stale', async () =>
    assertOutcome(await gate(Project.from('gates/other-blame')), 0, /^(?!.*no longer occur).*accepts 8 warnings/s));

  it('fails on an accepted text from a new line', async () => {
    const project = Project.from('gates/other-blame');
    project.write({ 'app.js': `${project.read('app.js')}process.emitWarning('unmapped');` });
    assertOutcome(await gate(project), 1, /1 new warning/);
  });
});

describe('a baseline of 0.3.0, which masked names and read only the start of a very long message', () => {
  const GATE = ['--baseline', 'baseline.json'];

  it('passes on unchanged code, and the gate advises an update', async () =>
    assertOutcome(
      await Project.from('gates/names').run(GATE),
      0,
      /^(?!.*no longer occur).*accepts 4 warnings.*stored less of some messages.*--update-baseline/s,
    ));

  it('fails on a long message with another ending', async () =>
    assertOutcome(
      await Project.from('gates/names').run(GATE, [process.execPath, 'app.js', 'division']),
      1,
      /1 new warning/,
    ));

  it('tells the names apart once it has been updated', async () => {
    const project = Project.from('gates/names');
    assertOutcome(await project.run([...GATE, '--update-baseline']), 0, /with 4 entries\.\n/);
    project.write({ 'app.js': project.read('app.js').replace('pbkdf2Sync', 'x509Chain') });
    assertOutcome(await project.run(GATE), 1, /1 new warning.*option x509Chain/s);
  });
});
