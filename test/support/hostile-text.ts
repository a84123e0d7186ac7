// Text that makes a backtracking regex or a nested loop slow: a long repeat, between a start that gets a pattern going
// and an end that makes it fail.
import fc from 'fast-check';

const CHARACTERS = [...' \t\n\r/\\.:;,-_=#@%*|\'"`()[]{}<>01aAfe\u2028\u00e9\ud800\x1b\0'];

/** What each kind of input is made of, in the words that its parser looks for. */
export const WORDS = {
  message: [
    ...[
      'Abcd',
      'abcd-',
      'a1',
      '0x',
      '1.',
      '1.2.3',
      '1,000',
      '12:30:45',
      '2026-01-02',
      '5 ms',
      '5 kB',
      'id=',
      'request ',
    ],
    ...[
      '../',
      './',
      '/tmp/',
      'C:\\',
      'node_modules/',
      'file:///',
      'http://',
      '.js',
      '.a1b2c3d4',
      '\n    at ',
      '\n 1 | ',
    ],
    ...['%s', ': %s', 'Error: ', 'deprecated ', 'npm i ', '\x1b[', '\x1b]8;;', ';#', '::', '##[', '<*>', '<n>', 's '],
  ],
  stack: [
    '    at ',
    'async ',
    ' (',
    ':1:2',
    ':1',
    'eval at ',
    'file:///',
    'node:',
    '../',
    'node_modules/',
    '.js',
    '?a=',
  ],
  output: [
    ...['(node:1) ', '[DEP0001] ', 'Warning: ', 'Fri, 25 Dec 2026 10:00:00 GMT ', ' deprecated ', '    at ', ':1:2'],
    ...[
      'TypeError: ',
      "Cannot find module '",
      "' from '",
      'Require stack:',
      'node: ',
      'api test$ ',
      'api test: ',
      '# ',
    ],
    ...['not ok 1 ', ' # time=', '  ---\n', '  stack: |-\n', ' FAIL ', '  ● ', '✖ failing tests:\n', '✖ ', ' (1ms)'],
    ...['  1 failing\n', '  1) ', '  ─\n', '  ✘ ', ' > ', '\x1b[', ';#'],
  ],
  rule: ['ignore:', 'error:::', '/gs', '/i', './', '**/', '.*', '[ab]', '\\.', '$\\', 'DEP1', '@app', '(a)', '{a,'],
  baseline: [
    '<<<<<<< a\n',
    '|||||||\n',
    '=======\n',
    '>>>>>>> b\n',
    '"a": [\n',
    '<*>',
    '<n>',
    '<path>',
    '… (1 more characters, a)',
  ],
};

/** Inputs of about `length` characters, each described by parts that are short enough to print. `known` come first. */
export function hostileInputs(words, { known = [], length, numRuns, seed }) {
  const piece = fc.oneof(fc.constantFrom(...CHARACTERS), fc.constantFrom(...words));
  const pieces = (minLength, maxLength) => fc.array(piece, { minLength, maxLength }).map((list) => list.join(''));
  const generated = fc.sample(fc.tuple(pieces(0, 3), pieces(1, 3), pieces(0, 2)), { numRuns, seed });
  return [...known, ...generated].map(([start, repeat, end]) => {
    return { start, repeat, count: Math.floor(length / repeat.length), end };
  });
}
