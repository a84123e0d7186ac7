import assert from 'node:assert/strict';
import { NODE, occurrences, Project } from '../../support/project';
import { projectFor, RUNNERS } from '../../support/runners';

const NOISY = [
  "for (const name of 'ghijklmnop') process.emitWarning('unknown user ' + name);",
  "process.emitWarning('the quiet one');",
];

describe('many texts from one line', () => {
  for (const command of ['run', 'audit']) {
    const outputOf = async (...flags) =>
      (await new Project({ 'app.js': NOISY }).tswarn([command, ...flags, '--', NODE, 'app.js'])).stderr;

    it(`are cut to three and a count by tswarn ${command}`, async () => {
      const output = await outputOf();
      assert.equal(occurrences(output, 'Warning: unknown user'), 3);
      assert.match(output, /and 7 more texts from app\.js:1, in 7 warnings\. --verbose lists them\..*the quiet one/s);
    });

    it(`are all listed by tswarn ${command} --verbose`, async () => {
      assert.equal(occurrences(await outputOf('--verbose'), 'Warning: unknown user'), 10);
    });
  }

  it('all count for a gate', async () => {
    assert.match(
      (await new Project({ 'app.js': NOISY }).run(['--max-warnings', '10'])).stderr,
      /11 groups of warnings/,
    );
  });
});

describe('tswarn report --verbose', () => {
  for (const [title, body] of [
    ['one line', "warn('old');"],
    ['several lines', "warn('old');\nwarn('old');"],
  ]) {
    it(`names every test behind a warning from ${title}`, async () => {
      const project = projectFor('node:test', {
        'test/a.test.js': [`for (let i = 0; i < 12; i++) it('case ' + i, () => { ${body} });`],
      });
      await project.node(RUNNERS['node:test'].args, { env: { TSWARN_REPORT: 'r.json' } });
      assert.doesNotMatch((await project.tswarn(['report', 'r.json'])).stdout, /case 11/);
      for (const flags of [[], ['--by', 'owner'], ['--by', 'package']]) {
        assert.match((await project.tswarn(['report', '--verbose', ...flags, 'r.json'])).stdout, /case 11/);
      }
    });
  }
});
