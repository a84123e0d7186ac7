import assert from 'node:assert/strict';
import { ZERO } from '../../support/gate';
import { assertOutcome, Project, runApp, WARN } from '../../support/project';

/** Breaks a built-in that tswarn needs to read a stack, for just one call. */
const whileBroken = (call) => [
  'const { get } = Map.prototype;',
  "Map.prototype.get = function (key) { if (key === __filename) throw new Error('sabotage'); return get.call(this, key); };",
  call,
  "Map.prototype.get = get; console.log('went on');",
];

describe('a fault in tswarn while it handles a warning', () => {
  for (const [title, flag, call] of [
    ['process.emitWarning', '--no-summary', WARN],
    ['the console', '--console', "console.warn('old call');"],
    ['a probe', '--every-call', "require('url').parse('/a');"],
    ['a util.deprecate wrapper', '--every-call', "require('util').deprecate(Date, 'old call')();"],
  ]) {
    it(`from ${title} lets the program go on, and makes the run incomplete`, async () => {
      const result = await new Project({ 'app.js': whileBroken(call) }).run([...ZERO, flag]);
      assertOutcome(result, 1, /incomplete.*tswarn failed while it handled a warning.*sabotage/s);
      assert.equal(result.stdout, 'went on\n');
    });
  }

  it('fails a process that has an error rule and no run', async () => {
    const result = await runApp(whileBroken(WARN), { TSWARN_FILTERS: 'error:::@app' });
    assertOutcome(result, 1, /\[X1\].*could not check against the rules: sabotage/s);
  });

  it('in tracing a leak costs only the trace', async () => {
    const app = [
      "const emitter = { get target() { return this; } }; require('events').prototype.on.call(emitter, 'x', Date); delete emitter._events;",
      "process.emitWarning(Object.assign(new Error('odd leak'), { name: 'MaxListenersExceededWarning', emitter, type: 'x' }));",
    ];
    assertOutcome(await new Project({ 'app.js': app }).run(['--trace-resources']), 0, /odd leak.*1 warning in/s);
  });
});

describe('a warning at the limit of the call stack', () => {
  // Each level tries again, so the warning comes from the deepest one at which the call returns.
  const AT_LIMIT = `(function recurse() { try { recurse(); } catch { ${WARN} } })();`;

  it('gets its rule if it is the first, and so has to load the core', async () => {
    const result = await runApp(AT_LIMIT, { TSWARN_FILTERS: 'ignore::X1' });
    assert.deepEqual({ code: result.code, all: result.all }, { code: 0, all: '' });
  });

  it('does not abort a process whose rules ask for its line', async () => {
    const result = await runApp(["process.emitWarning('first');", AT_LIMIT], { TSWARN_FILTERS: 'ignore:::./lib/**' });
    assertOutcome(result, 0, /\[X1\] DeprecationWarning: old call/);
  });

  for (const [title, app] of [
    ['the process exits at once', [AT_LIMIT, 'process.exit();']],
    ['the process goes on', AT_LIMIT],
  ]) {
    it(`makes the run incomplete, and names the cause, if ${title}`, async () => {
      const result = await new Project({ 'app.js': app }).run(['--max-warnings', '5']);
      assertOutcome(result, 1, /incomplete.*call stack/s);
      assert.doesNotMatch(result.stderr, /temporary folder/);
    });
  }
});
