import assert from 'node:assert/strict';
import Ajv from 'ajv';
import schema from '../../schema.json';
import { schema as generated } from '../../scripts/schema';
import { RULE_KEYS } from '../../src/core/rules/parse';
import { FILE_KEYS, KEYS, SETTINGS } from '../../src/settings/definitions';
import { fileLayers } from '../../src/settings/layers';
import { readSettings } from '../../src/settings/read-settings';
import { read } from '../support/pages';

describe('the JSON Schema', () => {
  const isValid = new Ajv({ strictTypes: false }).compile(schema);
  const parses = (values) => {
    try {
      return Boolean(readSettings('command', ...Object.values(fileLayers({ path: __filename, values }))));
    } catch (error) {
      assert.equal(error.code, 'ERR_TSWARN_INVALID');
      return false;
    }
  };

  it('is what npm run schema writes from the table of settings', () => {
    assert.deepEqual(schema, JSON.parse(JSON.stringify(generated)));
  });

  it('has the keys that the parser has', () => {
    assert.deepEqual(Object.keys(schema.properties).sort(), ['$schema', 'test', ...FILE_KEYS].sort());
    assert.deepEqual(Object.keys(schema.properties.test.properties).sort(), [...FILE_KEYS].sort());
    assert.deepEqual([...Object.keys(schema.definitions.ruleObject.properties), 'when'], RULE_KEYS);
  });

  for (const [test, isAccepted] of [
    [{ everyCall: true, filters: ['error'] }, true],
    [{ everyCall: 'maybe' }, false],
    [{ updateBaseline: true }, false],
    [{ test: {} }, false],
    ['mocha', false],
  ]) {
    it(`agrees with the parser on the test table ${JSON.stringify(test)}`, () =>
      assert.deepEqual([isValid({ test }), parses({ test })], [isAccepted, isAccepted]));
  }

  const rules = [
    'error',
    'IGN::X',
    ':text',
    'all',
    'eror',
    'errors:x',
    5,
    {},
    { action: 'o' },
    { action: 'x' },
    { action: 'once', when: 'x' },
  ];
  const fields = RULE_KEYS.flatMap((key) => [
    { action: 'once', [key]: -1 },
    { action: 'once', [key]: null },
  ]);
  const samples = [
    true,
    0,
    2,
    -1,
    1.5,
    '',
    'yes',
    'json',
    'warn',
    '3',
    null,
    [],
    {},
    { A: 'B' },
    { A: 1 },
    ...[...rules, ...fields].map((rule) => [rule]),
  ];

  for (const key of [...FILE_KEYS, 'updateBaseline', 'unknown']) {
    it(`agrees with the parser about ${key}`, () => {
      for (const value of samples) {
        assert.equal(isValid({ [key]: value }), parses({ [key]: value }), JSON.stringify(value));
      }
    });
  }
});

describe('the page on settings', () => {
  for (const key of KEYS) {
    it(`has a row with the variable and the flag of ${key}`, () => {
      const { variable, flag } = SETTINGS[key];
      assert.match(
        read('docs/settings.md'),
        new RegExp(`\\| \`${variable}\` +\\| ${flag ? `\`--${flag}\`` : ''} +\\|`),
      );
    });
  }
});
