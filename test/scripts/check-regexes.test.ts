import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Project, REPOSITORY } from '../support/project';

describe('the check on regular expressions', () => {
  it('names each pattern that can backtrack, also one that is built from strings', async () => {
    const project = new Project(
      {
        'src/a.ts': [
          'const exponential: RegExp = /^([a-z]{3,})+$/;',
          'const quadratic = /\\s+$/;',
          'const withLookahead = /(?!b)\\(.*\\)/;',
          "const WORD = '\\\\w+';",
          // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source code
          'const built = new RegExp(String.raw`^${WORD}\\d+${escape(name)}$`);',
          '// Bounded input: an exponential pattern needs only a few characters.',
          'const shortAndExponential = /^(a|a)*$/;',
          '// Bounded input: a line of 200 characters.',
          'const short = /\\s+$/;',
          'const linear = /(?<!\\s)\\s+$/;',
        ],
      },
      { bare: true },
    );
    const { code, stderr } = await project.node([join(REPOSITORY, 'scripts/check-regexes.mjs'), 'src']);
    assert.equal(code, 1);
    assert.deepEqual(stderr.match(/^a\.ts:\d+/gm), ['a.ts:1', 'a.ts:2', 'a.ts:3', 'a.ts:5', 'a.ts:7'], stderr);
    assert.match(stderr, /a\.ts:1: .*\n {2}exponential on '.*\.repeat\(\d+\)/);
  });
});
