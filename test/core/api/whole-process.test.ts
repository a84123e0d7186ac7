import assert from 'node:assert/strict';
import { MOCHA, Project, printed, runApp } from '../../support/project';

describe('a failed assertion', () => {
  const failureOf = async (lines, env) => {
    const project = new Project({ 'test/a.js': ["const { deprecatedCall, warns } = require('tswarn');", ...lines] });
    return (await project.installMocha().node(MOCHA, { env })).stdout.split('DID NOT WARN')[1];
  };
  const OLD = "const old = () => process.emitWarning('old() is going away', 'DeprecationWarning');";

  for (const env of [{}, { TSWARN_EVERY_CALL: '1' }]) {
    it(`names the test that took what a library says once, and no code of Node's, with ${JSON.stringify(env)}`, async () => {
      const tests = [
        "it('takes it', () => { deprecatedCall(old); });",
        "it('wants it', () => { deprecatedCall(Date); });",
      ];
      const failure = await failureOf(["require('sys');", OLD, ...tests], env);
      assert.match(failure, /"old\(\) is going away" came once before at test.a\.js:3 in test.a\.js > takes it/);
      assert.doesNotMatch(failure, /DEP0025|TSWARN_EVERY_CALL/);
    });
  }

  it('says nothing of a warning that has come twice', async () => {
    const tests = ["it('a', () => { old(); old(); });", "it('b', () => { deprecatedCall(Date); });"];
    assert.doesNotMatch(await failureOf([OLD, ...tests]), /came once/);
  });

  for (const [startedChild, start] of [
    ['worker thread', "new (require('worker_threads').Worker)('', { eval: true })"],
    ['child process', "require('child_process').spawn(process.execPath, ['-v'])"],
    ['child process', "require('child_process').spawnSync(process.execPath, ['-v'])"],
  ]) {
    it(`says that a scope does not reach ${start}`, async () =>
      assert.match(
        await failureOf([`it('a', () => { warns(() => { ${start}; }); });`]),
        new RegExp(`Hint: A ${startedChild} was started`),
      ));
  }

  it('suggests TSWARN_EVERY_CALL only where it would help, and ConsoleWarning only where that would', async () => {
    const calls = {
      "warns(() => console.warn('x'))": 'ConsoleWarning',
      "warns(/x/, () => console.warn('x'))": 'ConsoleWarning',
      "deprecatedCall(() => console.warn('x'))": 'ConsoleWarning',
      'warns({ console: true }, Date)': '',
      'deprecatedCall(Date)': '',
      'deprecatedCall(/my own text/, Date)': '',
      "warns('DEP0005', Date)": 'TSWARN_EVERY_CALL',
      'deprecatedCall(/Buffer.. is deprecated due to security/, Date)': 'TSWARN_EVERY_CALL',
      // Node gives this code once, and it has no probe.
      "warns('DEP9999', Date)": '',
    };
    const app = [
      "const { deprecatedCall, warns } = require('tswarn');",
      `console.log(JSON.stringify(${JSON.stringify(Object.keys(calls))}.map((call) => {`,
      "  if (call.includes('9999')) process.emitWarning('once', 'DeprecationWarning', 'DEP9999');",
      '  try { eval(call); } catch ({ message }) { return /ConsoleWarning|TSWARN_EVERY_CALL|$/.exec(message)[0]; }',
      '})));',
    ];
    assert.deepEqual(printed(await runApp(app)), Object.values(calls));
  });

  it('says where a once-only warning went, and when Node hides one', async () => {
    const attempt = (code, call) =>
      `try { warns('${code}', () => ${call}); } catch (error) { console.log(error.message); }`;
    const { stdout } = await runApp([
      "const { warns } = require('tswarn'); new Buffer(1);",
      "const once = require('process-warning').createWarning({ name: 'W', code: 'PW1', message: 'm' }); once();",
      attempt('DEP0005', 'new Buffer(1)'),
      attempt('PW1', 'once()'),
      attempt('DEP0111', "process.binding('uv')"),
    ]);
    assert.match(stdout, /Node emits DEP0005 once per process, and already did so at app\.js:1/);
    assert.match(stdout, /process-warning emits PW1 once per process, and already did so at app\.js:2/);
    assert.match(stdout, /Node hides DEP0111 here without --pending-deprecation/);
  });
});

describe('the stack of a warning', () => {
  it("has the program's frames and none of tswarn's, however it was emitted", async () => {
    const stacks = printed(
      await runApp([
        "const { catchWarnings, UserWarning, warn, withFilters } = require('tswarn');",
        "const ways = [() => process.emitWarning('a'), () => process.emitWarning(new Error('b')), () => warn('c'),",
        "  () => warn('d', class Mine extends UserWarning {})];",
        'const stacks = ways.map((way) => catchWarnings(way)[0].stack);',
        "process.on('warning', ({ stack }) => console.log(JSON.stringify([...stacks, stack])));",
        "withFilters('always', ways[0]);",
      ]),
    );
    assert.equal(stacks.length, 5);
    for (const stack of stacks) {
      assert.match(stack, /^\w+: \w\n {4}at .*app\.js:[23]:.*\n {4}at .*app\.js:[46]:/);
      assert.doesNotMatch(stack, /node_modules.tswarn|AsyncLocalStorage/);
    }
  });
});

describe('a recorder', () => {
  it("checks an assertion's block at exit when it was never closed", async () => {
    const { code, stderr } = await runApp(["require('tswarn').warns('X1');"]);
    assert.equal(code, 1);
    assert.match(stderr, /tswarn: an assertion at app\.js:1: DID NOT WARN/);
    assert.equal((await runApp(["require('tswarn').doesNotWarn('X1');"])).code, 0);
  });

  it('gives up its warnings at exit when its block was never closed', async () => {
    const app = ["require('tswarn').catchWarnings();", "process.emitWarning('gone');"];
    assert.match((await runApp(app)).stderr, /catchWarnings\(\) block was never closed.*Warning: gone/s);
    assert.equal((await runApp(app, { TSWARN_FILTERS: 'error' })).code, 1);
  });

  it('works with no preload, also through a reference saved earlier', async () => {
    const app = [
      'const saved = process.emitWarning;',
      "const { catchWarnings } = require('tswarn');",
      'const names = catchWarnings(() => clearTimeout(setTimeout(() => {}, 2 ** 31))).list.map((warning) => warning.name);',
      "catchWarnings(async () => saved('saved')).then(([{ message }]) => console.log(JSON.stringify([names, message])));",
    ];
    const result = await new Project({ 'app.js': app }).node(['app.js']);
    assert.deepEqual(printed(result), [['TimeoutOverflowWarning'], 'saved']);
    assert.equal(result.stderr, '');
  });
});
