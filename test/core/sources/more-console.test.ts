import assert from 'node:assert/strict';
import { assertCode, assertOutcome, lineOf, NODE, Project, packageFiles, runApp, tool } from '../../support/project';

const CALLS = [
  "console.log('a log');",
  "console.info('an info');",
  "console.debug('a debug');",
  "console.assert(true, 'holds');",
  "console.assert(false, 'an assert');",
  "console.trace('a trace');",
  "console.warn('a warn');",
];
const messagesUnder = async (flags, files) =>
  (await new Project({ 'app.js': CALLS, ...files }).entries(undefined, flags)).map(
    ({ name, message }) => `${name}: ${message}`,
  );

describe('the console setting', () => {
  it('takes the methods that it lists, each for a ConsoleWarning', async () => {
    const expected = ['a log', 'an info', 'a debug', 'an assert', 'a trace'].map((text) => `ConsoleWarning: ${text}`);
    assert.deepEqual(await messagesUnder(['--console', 'log,info,debug,assert,trace']), expected);
  });

  it('is an array in a file', async () =>
    assert.deepEqual(await messagesUnder([], { 'tswarn.toml': 'console = ["warn", "info"]' }), [
      'ConsoleWarning: an info',
      'ConsoleWarning: a warn',
    ]));

  it('still means warn and error when it is true', async () =>
    assert.deepEqual(await messagesUnder(['--console']), ['ConsoleWarning: a warn']));

  it('refuses a method that the console lacks', async () =>
    assertOutcome(await runApp([''], { TSWARN_CONSOLE: 'warn,lgo' }), 2, /Did you mean "log"/));

  it('lets a rule leave out the class that a logged error starts with', async () => {
    const env = { TSWARN_CONSOLE: '1', TSWARN_FILTERS: 'ignore:Not implemented' };
    assert.equal((await runApp(["console.error(new Error('Not implemented: alert').stack);"], env)).stderr, '');
  });
});

describe('what a package says of a deprecation past console.warn', () => {
  const files = {
    ...packageFiles('styles', [
      "exports.render = () => process.stderr.write('Deprecation Warning: old API\\n');",
      'exports.tell = (text) => console.log(text);',
    ]),
    'app.js': [
      "const styles = require('styles');",
      'styles.render();',
      "styles.tell('tell() is deprecated');",
      "styles.tell('all is well');",
      "console.log('my own deprecated thing');",
    ],
  };
  const audit = async (flags, command = ['app.js'], more = {}) => {
    const project = new Project({ ...files, ...more });
    const result = await project.tswarn(['audit', '--report', 'r.json', ...flags, '--', NODE, ...command]);
    return {
      ...result,
      found: project.json('r.json').warnings.map((entry) => `${entry.package} ${lineOf(entry.blame)}`),
    };
  };

  it('is listed by the audit, still printed, and fails neither a gate nor a rule', async () => {
    const result = await audit(['--max-warnings', '0', '-W', 'error']);
    assertOutcome(result, 0, /^Deprecation Warning: old API\n.*2 lines to look at/s);
    assert.deepEqual(result.found, ['styles app.js:2', 'styles app.js:3']);
  });

  it('counts once the setting names its method', async () =>
    assertCode(await audit(['--max-warnings', '0', '--console', 'log']), 1));

  it('is not the title of a test that a runner prints', async () => {
    const more = { 'a.spec.js': "it('handles a deprecated call', () => {});" };
    assert.deepEqual((await audit([], [tool('mocha', 'bin/mocha.js'), 'a.spec.js'], more)).found, []);
  });
});

describe('a format that is only a heading', () => {
  it('is told apart by the sentence that follows it', async () => {
    const call = (prop) => `complain('Invalid prop \\'${prop}\\' supplied to Badge.');`;
    const helper = "const complain = (text) => console.error('Warning: Failed %s type: %s%s', 'prop', text, '');";
    const entries = await new Project({ 'app.js': [helper, call('pill'), call('color')] }).entries(undefined, [
      '--console',
    ]);
    assert.equal(entries.length, 2);
  });
});
