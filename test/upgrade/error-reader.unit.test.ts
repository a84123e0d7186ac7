import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ErrorReader } from '../../src/upgrade/error-reader';

function read(lines) {
  const reader = new ErrorReader();
  for (const line of lines) reader.read('stderr', line);
  return reader.end();
}
const CRASH = [
  '/app/a.js:2',
  'throw new TypeError(x);',
  '^',
  '',
  'TypeError: broken',
  '    at go (/app/a.js:2:7)',
  '',
  'Node.js v26.1.0',
];
const PARTS = [{ message: 'TypeError: broken', frames: ['go (/app/a.js:2:7)'] }];

describe('the reader of errors', () => {
  for (const [tool, one, other] of [
    ['turbo', '@shop/web:test: ', 'api:test: '],
    ['concurrently', '[0] ', '[1] '],
    ['pnpm', 'packages/web test: ', 'packages/api test: '],
  ]) {
    it(`tells apart the tasks of ${tool}, whose lines come in turns`, () => {
      const errors = read(CRASH.flatMap((line) => [one + line, `${other}still working`]));
      assert.deepEqual(
        errors.map(({ kind, parts }) => ({ kind, parts })),
        [{ kind: 'crash', parts: PARTS }],
      );
    });
  }

  it("finds the crash of a test file among TAP's comments", () => {
    const tap = [
      ...CRASH.map((line) => `# ${line}`),
      'not ok 1 - /app/a.js',
      '  ---',
      "  error: 'test failed'",
      '  ...',
    ];
    assert.deepEqual(
      read(tap).map(({ parts }) => parts),
      [PARTS],
    );
  });

  it('finds an error that a logger has put words before', () => {
    const [{ parts }] = read(['starting', '12:00 could not start: TypeError: broken', '    at go (/app/a.js:2:7)']);
    assert.deepEqual(parts, [{ ...PARTS[0], message: '12:00 could not start: TypeError: broken' }]);
  });

  it('keeps a bounded number of logged errors, the latest, and a crash before them', () => {
    const logged = Array.from({ length: 5000 }, (_, index) => [`Error: number ${index}`, '    at /app/a.js:1:1']);
    const errors = read([...CRASH, ...logged.flat()]);
    assert.equal(errors.length, 1001);
    assert.equal(errors[0].kind, 'crash');
    assert.equal(errors.at(-1).parts[0].message, 'Error: number 4999');
  });

  it('finds a crash after any output at all', () => {
    const pieces = [
      'not ok 1 - a',
      '  ---',
      '  1 failing',
      '  1) a',
      'FAIL a.js',
      '  ● a',
      'Error: a',
      '    at a:1:1',
      '✖ failing tests:',
      '✖ a',
      '/a:1',
      '',
    ];
    const line = fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary' }));
    const hasCrash = (lines) =>
      read([...lines, '', ...CRASH]).some(
        ({ kind, parts }) => kind === 'crash' && parts[0].message === PARTS[0].message,
      );
    fc.assert(fc.property(fc.array(line, { maxLength: 30 }), hasCrash), { seed: 20_261_223, numRuns: 500 });
  });
});
