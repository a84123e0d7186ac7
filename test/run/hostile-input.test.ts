// No input makes tswarn hang or crash. Each text is so long that one quadratic pass over it takes many minutes, where a
// whole test takes seconds, and each test runs in a process that can be killed.
// For a longer search, set FUZZ_RUNS to the number of inputs in each test, and FUZZ_SEED to any number.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { hostileInputs, WORDS } from '../support/hostile-text';
import { Project, REPOSITORY } from '../support/project';

const numRuns = Number(process.env.FUZZ_RUNS ?? 8);
const seed = Number(process.env.FUZZ_SEED ?? 20_261_225);
const LENGTH = 2_000_000;
const TIME_LIMIT = numRuns * 25_000;

/** The start, the repeated part and the end of inputs that once hung. */
const KNOWN = {
  message: [
    ['slow request /search/', 'a', '1'],
    ['a', ' ', 'b'],
    ['./', '0', ''],
  ],
  console: [
    ['A', ' ', 'b'],
    ['', '[', ''],
    ['a', '\n', ''],
    ['\x1b', ';#', ''],
  ],
  stack: [
    ['', '../', ''],
    ['', '/a', ''],
  ],
  output: [[' FAIL ', `\x1b${';#'.repeat(30_000)}\n`, '']],
  rule: [
    ['/[\\', '$\\', '$/gs'],
    ['', 'a', ''],
  ],
  baseline: [
    ['', '<<<<<<< a\n', ''],
    ['', '[', ''],
    ['', 'a', ''],
  ],
  formats: [['a', ' ', 'b']],
};

async function assertFinishes(kind, args, env = {}) {
  // A path is printed whole, in several places, which makes its linear cost the highest.
  const length = kind === 'stack' ? LENGTH / 2 : LENGTH;
  const inputs = hostileInputs(WORDS[kind] ?? WORDS.message, { known: KNOWN[kind], length, numRuns, seed });
  const project = new Project({ 'inputs.json': JSON.stringify(inputs) }).copy('hostile-warnings.js', 'app.js');
  const { code, stdout, stderr } = await project.node([...args, kind], {
    env,
    timeout: TIME_LIMIT,
    killSignal: 'SIGKILL',
  });
  const last = stdout.trimEnd().split('\n').at(-1);
  assert.deepEqual(
    [last.slice(0, 200), code],
    ['finished', 0],
    `It ended at ${last.slice(0, 200)}\n${stderr.slice(-2000)}`,
  );
  return project;
}

describe('hostile text always finishes,', function () {
  this.timeout(TIME_LIMIT + 20_000);

  for (const kind of ['message', 'console', 'stack']) {
    it(`as the ${kind} of a warning, which is printed, counted and accepted into a baseline`, async () => {
      const project = await assertFinishes(kind, ['--require', 'tswarn/register', 'app.js'], {
        TSWARN_CONSOLE: 'warn',
        TSWARN_FORMAT: 'pretty',
        TSWARN_FILTERS: 'ignore:/.*a.*never/,ignore:::./**/a/**/never.js',
        TSWARN_REPORT: 'report.json',
        TSWARN_BASELINE: 'baseline.json',
        TSWARN_UPDATE_BASELINE: '1',
      });
      assert.deepEqual(project.json('report.json').incomplete ?? [], []);
      assert.notDeepEqual(project.json('baseline.json').accepted, []);
    });
  }

  for (const kind of ['output', 'rule', 'baseline', 'formats']) {
    it(`in the code for ${kind}`, async () => {
      await assertFinishes(kind, ['--require', 'tsx/cjs', join(REPOSITORY, 'test/support/parsers.ts')]);
    });
  }
});
