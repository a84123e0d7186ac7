import assert from 'node:assert/strict';
import { Project, packageFiles, summaryOf } from '../../support/project';
import { runSuite } from '../../support/runners';

const summary = async (files, env) => summaryOf(await new Project(files).run([], undefined, { env }));

describe('the summary', () => {
  it('says a message once, with its lines beneath it', async () => {
    const app = ["const { old } = require('lib');", 'old();', 'for (const _ of [1, 2]) old();'];
    assert.equal(
      await summary({
        ...packageFiles('lib', "exports.old = () => process.emitWarning('old is old');"),
        'app.js': app,
      }),
      [
        '  Warning: old is old (raised by lib@1.0.0)',
        '    app.js:2  old();',
        '    app.js:3  for (const _ of [1, 2]) old();  (2 times)',
        '',
        '3 warnings in 2 groups',
      ].join('\n'),
    );
  });

  it('shows a message of several lines as such, cut short', async () => {
    assert.match(
      await summary({ 'app.js': "process.emitWarning([...'abcdefgh'].join('\\n'));" }),
      /^ {2}app\.js:1: Warning: a\n {4}\| b\n {4}\| c\n {4}\| d\n {4}\| e\n {4}\| … 3 more lines\n/,
    );
  });

  it('shows the way to a package that is blamed', async () => {
    const files = {
      ...packageFiles('inner', "require('sys');"),
      ...packageFiles('outer', "require('inner');"),
      'app.js': "require('outer');",
    };
    assert.match(await summary(files), /\n {4}via outer > inner, reached from app\.js:1\n/);
  });

  it('shows repeats under an adapter', async () => {
    const result = await runSuite('mocha', {
      'test/a.test.js': ["it('a', () => { for (const _ of 'abc') process.emitWarning('x'); });"],
    });
    assert.match(summaryOf(result), /Warning: x \(3 times\)/);
  });

  it("minds the terminal's width, and drops no word", async () => {
    const call =
      "process.emitWarning('a rather long message '.repeat(9) + 'ends'); // and a long line of source as well";
    const text = await summary(
      { 'app.js': [call, call, "process.emitWarning('another one '.repeat(9));"] },
      { COLUMNS: '50' },
    );
    assert.deepEqual(
      text.split('\n').filter((line) => line.length > 50),
      [],
    );
    assert.match(text.replace(/\s+/g, ' '), /Warning: (a rather long message ){9}ends/);
  });
});
