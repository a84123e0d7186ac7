import assert from 'node:assert/strict';
import { parsePrintedWarning } from '../../src/run/output/printed-warning';
import { itIsWatched, ZERO } from '../support/gate';
import { assertCode, assertOutcome, CLI, IS_WINDOWS, NODE, Project, WARN } from '../support/project';

const GATE = ['--baseline', 'b.json'];
/** A watched Node, and then one that has lost the preload in a way that tswarn does not see. */
const ESCAPE = ['sh', '-c', '"$0" -e 0; eval "NODE_""OPTIONS= \\"\\$0\\" app.js"', NODE];
const escaping = (flags, app = WARN, files = {}) => new Project({ 'app.js': app, ...files }).run(flags, ESCAPE);
const describeOnPosix = IS_WINDOWS ? describe.skip : describe;

describeOnPosix('a warning that an unwatched Node printed', () => {
  itIsWatched('that only stderr shows', (line) => escaping(ZERO, line));

  it('is listed with no line, and tswarn says that a process ran unwatched', async () => {
    assertOutcome(
      await escaping(ZERO),
      1,
      /\n {2}DeprecationWarning \[X1\]: old call\n.*a process ran unwatched, and printed 1 warning/s,
    );
  });

  it("counts when it is depd's", async () => {
    assertOutcome(
      await escaping(ZERO, "require('depd')('lib')('old call');"),
      1,
      /DeprecationWarning: old call\n.*1 group of/s,
    );
  });

  it('is dropped by an ignore rule, which then counts as used', async () => {
    assertCode(await escaping([...ZERO, '--unused-filters', 'error', '-W', 'ignore:old:DeprecationWarning']), 0);
  });

  it('goes by the last rule that matches', async () => {
    assertCode(await escaping(['-W', 'error', '-W', 'ignore::X1']), 0);
  });

  it('fails the run under an error rule', async () => {
    assertOutcome(await escaping(['-W', 'error::X1']), 1, /an error rule fails this run:\n.*old call.*unwatched/);
  });

  it("falls under the config file's categories", async () => {
    const files = { 'tswarn.json': { categories: { Odd: 'FutureWarning' }, filters: ['error::FutureWarning'] } };
    assertCode(await escaping([], "process.emitWarning('x', 'Odd');", files), 1);
  });

  it('is in the report, for a gate on the shards', async () => {
    const project = new Project({ 'app.js': WARN });
    assertCode(await project.run(['--report', 'r.json'], ESCAPE), 0);
    assertOutcome(await project.tswarn(['report', ...ZERO, 'r.json']), 1, /ran unwatched/);
  });

  it('is accepted by an older baseline that knew its line', async () => {
    const accepted = [{ file: 'app.js', name: 'DeprecationWarning', code: 'X1', count: 1 }];
    assertCode(await escaping(GATE, WARN, { 'b.json': { version: 2, accepted } }), 0);
  });

  it('is accepted as the failure says, and kept by a run that cannot read stderr', async () => {
    const project = new Project({ 'app.js': WARN, 'quiet.js': '', 'b.json': { version: 3, accepted: [] } });
    assertOutcome(await project.run(GATE, ESCAPE), 1, /must not be a terminal.*--update-baseline.* 2> /);
    assertCode(await project.run([...GATE, '--update-baseline'], ESCAPE), 0);
    for (const change of ['UPDATE', 'PRUNE']) {
      assertCode(
        await project.preloaded(['quiet.js'], { TSWARN_BASELINE: 'b.json', [`TSWARN_${change}_BASELINE`]: '1' }),
        0,
      );
    }
    assertCode(await project.run(GATE, ESCAPE), 0);
    await project.run([...GATE, '--prune-baseline'], [NODE, 'quiet.js']);
    assert.deepEqual(project.json('b.json').accepted, []);
  });
});

describeOnPosix('a warning that a watched process printed', () => {
  for (const [title, line] of [
    ["Node's", WARN],
    ["depd's", "require('depd')('lib')('old call');"],
  ]) {
    it(`is counted once, in ${title} format`, async () => {
      const result = await new Project({ 'app.js': line }).run(['--max-warnings', '1', '--format', 'node']);
      assertOutcome(result, 0, /^(?!.*unwatched).*old call.*1 warning in 1 group/s);
    });
  }

  it('is counted once when that process has long ended', async () => {
    const app = [
      "const { stderr } = require('child_process').spawnSync(process.execPath, ['child.js']);",
      'setTimeout(() => process.stderr.write(stderr), 1200);',
    ];
    assertOutcome(
      await new Project({ 'app.js': app, 'child.js': WARN }).run(['--max-warnings', '1']),
      0,
      /1 warning in/,
    );
  });
});

describeOnPosix('the warning of a child that was left alone', () => {
  for (const [title, line] of Object.entries({
    'for its environment': "require('child_process').fork('job.js', { env: {} });",
    'with what that starts':
      "require('child_process').execSync('$NODE job.js; true', { env: { NODE: process.execPath } });",
    'by TSWARN_DISABLE in a shell line': "require('child_process').execSync('TSWARN_DISABLE=1 node job.js');",
  })) {
    it(`${title} gets a notice, and fails no gate`, async () => {
      const result = await new Project({ 'app.js': line, 'job.js': WARN }).run([...ZERO, '-W', 'error']);
      assertOutcome(result, 0, /is not counted: DeprecationWarning \[X1\]: old call.*tswarn: 1 child was left alone/s);
    });
  }
});

describeOnPosix("reading a command's stderr", () => {
  const inShell = (line, files, options) => new Project(files).start('sh', ['-c', line, NODE, CLI], options).ended;
  const GATED = '"$0" "$1" run --no-summary --max-warnings 0 --';
  const MIXED = { 'app.js': "for (let i = 0; i < 500; i++) require('fs').writeSync(1 + (i % 2), i + '\\n');" };
  const NUMBERS = Array.from({ length: 500 }, (_, index) => `${index}\n`).join('');

  it('keeps stdout and stderr in order in one pipe', async () => {
    assert.equal((await inShell(`${GATED} "$0" app.js 2>&1 | cat`, MIXED)).stdout, NUMBERS);
  });

  it('keeps them apart where they go to two places', async () => {
    assert.equal((await inShell(`${GATED} "$0" app.js`, MIXED)).stdout, NUMBERS.replace(/^\d*[13579]\n/gm, ''));
  });

  it('loses nothing that is written to a file just before process.exit(), and reads only what is new there', async () => {
    const files = {
      'app.js': "process.stderr.write('x'.repeat(2e6)); process.exit();",
      log: '(node:1) Warning: earlier\n',
    };
    const result = await inShell(`${GATED} "$0" app.js 2>> log && wc -c < log`, files);
    assert.equal(Number(result.stdout), 2e6 + files.log.length);
  });

  it('finds a warning in a file', async () => {
    const project = new Project({ 'app.js': WARN });
    const line = '"$@" 2> log';
    assertCode(await project.start('sh', ['-c', line, 'sh', NODE, CLI, 'run', ...ZERO, '--', ...ESCAPE]).ended, 1);
    assert.match(project.read('log'), /ran unwatched/);
  });

  it('passes any bytes on, in full, to a slow reader', async () => {
    const files = { 'app.js': 'process.stderr.write(Buffer.alloc(3e6, Buffer.from([0xff, 0, 0xc3, 10])));' };
    const sum = async (prefix) => (await inShell(`${prefix} "$0" app.js 2>&1 | (sleep 0.5; cksum)`, files)).stdout;
    assert.equal(await sum(GATED), await sum(''));
  });

  it('lets a script open /dev/stderr', async () => {
    const result = await inShell(`${GATED} sh -c '"$0" -e 0; echo seen > /dev/stderr' "$0" 2>&1 | cat`, {});
    assert.equal(result.stdout, 'seen\n');
  });

  it("closes the command's pipe when the reader has gone", async () => {
    assert.equal((await inShell(`${GATED} yes 2>&1 | head -n 1`, {})).stdout, 'y\n');
  });

  for (const [title, env] of [
    ['', {}],
    [', without mkfifo', { PATH: '' }],
  ]) {
    it(`lets a daemon outlive the run and go on writing${title}`, async () => {
      const files = {
        'app.js':
          "require('child_process').spawn(process.execPath, ['daemon.js'], { detached: true, stdio: 'inherit' }).unref();",
        'daemon.js': [
          "const fs = require('fs'); const timer = setInterval(() => {",
          "  if (fs.existsSync('ended')) { clearInterval(timer); fs.writeSync(2, 'still here'); }",
          '}, 10);',
        ],
      };
      const project = new Project(files);
      const result = await project.start('/bin/sh', ['-c', `${GATED} "$0" app.js && : > ended`, NODE, CLI], { env })
        .ended;
      assert.deepEqual({ code: result.code, stderr: result.stderr }, { code: 0, stderr: 'still here' });
    });
  }

  for (const [title, env] of [
    ['', {}],
    [', without mkfifo', { PATH: '' }],
  ]) {
    it(`keeps a collected warning off it${title}`, async () => {
      const project = new Project({ 'app.js': "require('child_process').fork('child.js');", 'child.js': WARN });
      assert.equal((await project.run(['--no-summary', '--max-warnings', '1'], undefined, { env })).stderr, '');
    });
  }

  it('leaves a terminal a terminal', async function () {
    if (process.platform !== 'linux') this.skip();
    const command = `'${NODE}' ${CLI} run --max-warnings 0 -- '${NODE}' -p process.stderr.isTTY`;
    assert.match((await new Project().start('script', ['-qec', command, '/dev/null']).ended).stdout, /true/);
  });
});

describe('a printed line', () => {
  for (const [line, expected] of [
    ['(node:12) [DEP0005] DeprecationWarning: Buffer(): old', [12, 'DeprecationWarning', 'DEP0005', 'Buffer(): old']],
    ['....web:test: (node:7) My Warning: text', [7, 'My Warning', undefined, 'text']],
    ['(node:7) Warning', [7, 'Warning', undefined, '']],
    [
      'Wed, 23 Dec 2026 05:00:00 GMT lib deprecated go at once at a b.js:1:2',
      [undefined, 'DeprecationWarning', undefined, 'go at once'],
    ],
    ['    at run (node:internal/main:1:2)'],
    ['(Use `node --trace-warnings ...` to show where the warning was created)'],
  ]) {
    it(`${line} is ${expected ? 'a' : 'no'} warning`, () => {
      const printed = parsePrintedWarning(line);
      assert.deepEqual(printed && Object.values(printed), expected);
    });
  }
});
