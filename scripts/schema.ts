// Writes schema.json from the table of settings. A test fails if the file is out of date.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FILE_KEYS, KEYS, SETTINGS } from '../src/settings/definitions';

const ACTIONS = ['error', 'ignore', 'always', 'all', 'default', 'module', 'once', 'first'];

/** Any prefix of a word, in either case. JSON Schema's patterns have no flags. */
const prefixesOf = (word) =>
  [...word].reduceRight((rest, letter) => `[${letter}${letter.toUpperCase()}]${rest && `(${rest})?`}`, '');
const ANY_ACTION = `^\\s*(${ACTIONS.map(prefixesOf).join('|')})?\\s*`;
const text = (description) => ({ description, type: 'string' });

const settings = KEYS.filter((key) => FILE_KEYS.includes(key)).map((key) => {
  const { help, type, default: unset } = SETTINGS[key];
  return [key, { description: `${help[0].toUpperCase()}${help.slice(1)}.`, ...type.schema, default: unset }];
});

const keys = {
  filters: {
    description: 'Rules. The last one that matches a warning wins.',
    type: 'array',
    items: { anyOf: [{ $ref: '#/definitions/ruleText' }, { $ref: '#/definitions/ruleObject' }] },
  },
  categories: {
    description: 'The parent of each warning type, such as { "FastifyWarning": "DeprecationWarning" }.',
    type: 'object',
    additionalProperties: { type: 'string', pattern: '\\S' },
  },
  ...Object.fromEntries(settings),
};

export const schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'tswarn settings',
  description: 'tswarn.json, tswarn.toml, or the "tswarn" key of package.json.',
  type: 'object',
  additionalProperties: false,
  properties: {
    $schema: { type: 'string' },
    ...keys,
    test: {
      description: 'Settings that hold only under the tswarn command and the test adapters. They win over those above.',
      type: 'object',
      additionalProperties: false,
      properties: Object.fromEntries(Object.keys(keys).map((key) => [key, { $ref: `#/properties/${key}` }])),
    },
  },
  definitions: {
    ruleText: {
      ...text('action:message:category:module:lineno'),
      pattern: `${ANY_ACTION}(:|$)`,
      examples: ['error::DeprecationWarning:@app', 'ignore::DEP0040'],
    },
    ruleObject: {
      type: 'object',
      required: ['action'],
      additionalProperties: false,
      properties: {
        action: { anyOf: [{ enum: ACTIONS }, { type: 'string', pattern: `${ANY_ACTION}$` }] },
        message: text('Matched at the start, as a regular expression or as literal text.'),
        category: text('A class, a warning type or a code.'),
        code: text('A code, in which * stands for any characters.'),
        module: text('A package, a path or glob from the root, /regex/, @app or @deps.'),
        lineno: { description: 'The line, or 0 for any.', type: 'integer', minimum: 0 },
        reason: text('Why the rule exists.'),
      },
    },
  },
};

if (require.main === module) writeFileSync(join(__dirname, '../schema.json'), JSON.stringify(schema, undefined, 2));
