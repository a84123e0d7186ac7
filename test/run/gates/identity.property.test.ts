import assert from 'node:assert/strict';
import fc from 'fast-check';
import { assertCode, NODE, Project, packageFiles } from '../../support/project';

const seed = 20_261_225;

/** Names of every form that some mask takes for a random id or a number. */
const name = fc.oneof(
  fc.stringMatching(/^[a-z][a-zA-Z0-9]{7,20}$/),
  fc.stringMatching(/^[a-f][0-9][a-f0-9]{5,12}$/),
  fc.stringMatching(/^[a-z]{2,6}[-_][0-9]{1,3}$/),
  fc.uuid(),
  fc.constantFrom('i18nKeys', 'pbkdf2Sync', 'ed25519', 'b64ToHex', 'x509Chain'),
);

const pair = fc.record({
  names: fc.uniqueArray(name, { minLength: 2, maxLength: 2 }),
  before: fc.constantFrom('option ', 'token ', 'the id=', 'see ./src/', 'flag --'),
  after: fc.constantFrom(' is deprecated', '.js took 20 ms', ''),
  padding: fc.constantFrom(0, 990, 1100, 19_990, 30_000),
  spelledIn: fc.constantFrom('app', 'package'),
});

/** Case `index` warns from a line of its own, with the name at `process.argv[2]` of its pair. */
function projectFor(cases) {
  const namesIn = (place) => JSON.stringify(cases.map((each) => (each.spelledIn === place ? each.names : null)));
  const label = (index) => [...String(index)].map((digit) => 'ghijklmnop'[digit]).join('');
  return new Project({
    ...packageFiles('old', [
      `const names = ${namesIn('package')};`,
      'exports.warn = (index, own, text) => process.emitWarning(text((own ?? names[index])[process.argv[2]]));',
    ]),
    'app.js': [
      `const names = ${namesIn('app')};`,
      ...cases.map(({ before, after, padding }, index) => {
        const text = `'case ${label(index)}: ' + 'word '.repeat(${padding / 5}) + '${before}' + name + '${after}'`;
        return `require('old').warn(${index}, names[${index}], (name) => ${text});`;
      }),
    ],
  });
}

describe('two messages that differ in a word which the source spells out', () => {
  it('are never one entry of a baseline, at any length', async () => {
    const cases = fc.sample(pair, { seed, numRuns: 200 });
    const project = projectFor(cases);
    const run = (choice, ...flags) => project.run(['--baseline', 'b.json', ...flags], [NODE, 'app.js', choice]);
    assertCode(await run('0', '--update-baseline'), 0);

    const [same, other] = await Promise.all([run('0'), run('1')]);
    assertCode(same, 0);
    assertCode(other, 1);
    assert.match(other.stderr, new RegExp(`tswarn: ${cases.length} new warnings`));
  });

  it('are told apart past the length at which masking stops', async () => {
    const project = new Project({ 'app.js': "process.emitWarning('word '.repeat(300_000) + process.argv[2]);" });
    const run = (word, ...flags) => project.run(['--baseline', 'b.json', ...flags], [NODE, 'app.js', word]);
    await run('lighten', '--update-baseline');
    assert.deepEqual([(await run('lighten')).code, (await run('darken')).code], [0, 1]);
  });
});

describe('an id that the source does not spell out', () => {
  it('stays masked beside a name that it does', async () => {
    const project = new Project({
      'app.js': "process.emitWarning('pbkdf2Sync is slow in ' + require('node:crypto').randomUUID());",
    });
    await project.run(['--baseline', 'b.json', '--update-baseline']);
    assert.equal(project.json('b.json').accepted[0].message, 'pbkdf2Sync is slow in <n>');
    assertCode(await project.run(['--baseline', 'b.json']), 0);
  });
});
