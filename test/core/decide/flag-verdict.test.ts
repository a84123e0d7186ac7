import assert from 'node:assert/strict';
import { assertCode, Project, runApp } from '../../support/project';

const ERROR = { TSWARN_FILTERS: 'error' };

describe("Node's flags", () => {
  const head = "const t = require('tswarn'); class Mine extends t.DeprecationWarning {}";

  for (const [title, flags, env, source, code, stderr] of [
    [
      '--disable-warning beats a start-up rule',
      ['--disable-warning=X1'],
      ERROR,
      "process.emitWarning('x', 'A', 'X1')",
      0,
      /^$/,
    ],
    [
      'a rule in code beats --no-deprecation',
      ['--no-deprecation'],
      {},
      "t.filterWarnings('error'); t.warn('x', Mine)",
      1,
      /Mine: x/,
    ],
    [
      'a rule beats --throw-deprecation',
      ['--throw-deprecation'],
      { TSWARN_FILTERS: 'always' },
      'new Buffer(1)',
      0,
      /DEP0005/,
    ],
    ['--no-warnings leaves rules working', ['--no-warnings'], ERROR, "process.emitWarning('x')", 1, /Warning: x/],
    ['--no-deprecation covers subclasses from warn()', ['--no-deprecation'], {}, "t.warn('x', Mine)", 0, /^$/],
    [
      '--no-deprecation covers no others',
      ['--no-deprecation'],
      ERROR,
      "process.emitWarning(new Mine('x'))",
      1,
      /Mine: x/,
    ],
    [
      '--disable-warning covers subclasses from warn()',
      ['--disable-warning=DeprecationWarning'],
      {},
      "t.warn('x', Mine)",
      0,
      /^$/,
    ],
    [
      '--throw-deprecation covers subclasses from warn()',
      ['--throw-deprecation'],
      {},
      "t.warn('x', Mine)",
      1,
      /Mine: x/,
    ],
    [
      '--trace-deprecation covers subclasses from warn()',
      ['--trace-deprecation'],
      {},
      "t.warn('x', Mine)",
      0,
      /Mine: x\n +at .*app\.js:2/,
    ],
    ['a pending deprecation is hidden', [], {}, "t.warn('x', t.PendingDeprecationWarning)", 0, /^$/],
    [
      '--pending-deprecation shows it',
      ['--pending-deprecation'],
      {},
      "t.warn('x', t.PendingDeprecationWarning)",
      0,
      /Warning: x/,
    ],
    [
      'warn() falls back to default',
      [],
      {},
      "for (const _ of 'ab') t.warn('x')",
      0,
      /^[^\n]*UserWarning: x\n {4}at .*\n\(Use[^\n]*\n$/,
    ],
  ]) {
    it(title, async () => {
      const result = await runApp([head, source], env, flags);
      assertCode(result, code);
      assert.match(result.stderr, stderr);
    });
  }
});

describe('the flags that count', () => {
  const call = "process.emitWarning('x', 'A', 'X1');";

  for (const change of [
    "process.env.NODE_OPTIONS = '--disable-warning=X1';",
    "process.execArgv.push('--disable-warning=X1');",
  ]) {
    it(`are not changed by ${change}`, async () => assertCode(await runApp([change, call], ERROR), 1));
  }

  it('outlast a program that clears NODE_OPTIONS', async () => {
    assertCode(
      await runApp(['delete process.env.NODE_OPTIONS;', call], { ...ERROR, NODE_OPTIONS: '--disable-warning=X1' }),
      0,
    );
  });

  it('are not changed before tswarn loads either, on Linux', async function () {
    if (process.platform !== 'linux') this.skip();
    const app = [
      "process.env.NODE_OPTIONS = '--disable-warning=X1';",
      "require('tswarn').install({ filters: 'error' });",
      call,
    ];
    assertCode(await new Project({ 'app.js': app }).node(['app.js']), 1);
  });
});
