import assert from 'node:assert/strict';
import { ESCAPE, ZERO } from '../support/gate';
import { assertCode, assertOutcome, CLI, IS_WINDOWS, NODE, Project, WARN } from '../support/project';

const describeOnPosix = IS_WINDOWS ? describe.skip : describe;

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

  it('goes on where the system will not say what the streams are', async () => {
    const files = {
      'app.js': WARN,
      'r.json': '',
      'refuse.js': [
        "const fs = require('fs'), { fstatSync } = fs;",
        'fs.fstatSync = (descriptor, options) => fstatSync(descriptor < 3 ? 2 ** 20 : descriptor, options);',
      ],
    };
    const line = '"$0" --require ./refuse.js "$1" run --max-warnings 1 --report r.json -- "$0" app.js';
    assertOutcome(await inShell(line, files), 0, /1 warning in 1 group/);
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

/** The ways to redirect `"$@"`. Each leaves its exit code in a file, and all that it wrote on stdout or stderr. */
const KEEP = '{ "$@"; echo $? > code; }';
const REDIRECTIONS = {
  'two sockets': KEEP,
  'one socket': `${KEEP} 2>&1`,
  'two pipes': `{ ${KEEP} 2>&1 >&3 | cat >&2; } 3>&1 | cat`,
  'one pipe': `${KEEP} 2>&1 | cat`,
  'two files': `${KEEP} > out 2> log; cat out; cat log >&2`,
  'one file': `${KEEP} > log 2>&1; cat log`,
};

for (const [title, line] of Object.entries(REDIRECTIONS)) {
  describeOnPosix(`with its output in ${title}`, () => {
    const run = async (app, words, command = [NODE, 'app.js']) => {
      const project = new Project({ 'app.js': app });
      const prefix = words === undefined ? [] : [NODE, CLI, ...words, '--'];
      const result = await project.start('sh', ['-c', line, 'sh', ...prefix, ...command]).ended;
      return { ...result, code: Number(project.read('code')) };
    };
    const GATE = ['run', ...ZERO];
    const UPGRADE = ['upgrade', '--node', NODE];

    it('a gated command has streams of the same kind', async () => {
      const app = [
        "const [out, error] = [1, 2].map((descriptor) => require('fs').fstatSync(descriptor));",
        'console.log(out.mode >> 12, error.mode >> 12, out.ino === error.ino, process.stderr.constructor.name);',
      ];
      assert.equal((await run(app, [...GATE, '--no-summary'])).stdout, (await run(app)).stdout);
    });

    it('text on stdout that quotes a warning fails no gate', async () => {
      const quoted = '(node:123) [DEP0005] DeprecationWarning: Buffer() is deprecated';
      const lines = [quoted, `  ok parses "${quoted}"`, 'Wed, 23 Dec 2020 05:00:00 GMT lib deprecated old'];
      assertCode(await run(`console.log(${JSON.stringify(lines.join('\n'))});`, GATE), 0);
    });

    it('nor does a title on stderr, where Jest prints them', async () =>
      assertCode(await run("console.error('  ok parses (node:123) Warning: old');", GATE), 0));

    for (const [whose, app] of [
      ["Node's", `${WARN} process.emitWarning('another');`],
      ["depd's", "const old = require('depd')('lib'); old('old call');\nold('another');"],
    ]) {
      it(`each of ${whose} warnings in an unwatched process counts`, async () =>
        assert.match((await run(app, GATE, ESCAPE)).all, /2 groups of warnings, and maxWarnings allows 0/));
    }

    it('an upgrade loses nothing that is written just before an exit', async () => {
      const { all } = await run("process.stderr.write('x'.repeat(2e6) + 'THE END'); process.exit();", UPGRADE);
      assert.equal(all.match(/xTHE END/g)?.length, 2);
    });

    if (title.includes('socket')) {
      it('a gate cuts no more of that than is cut without it', async () => {
        const app = "process.stderr.write('x'.repeat(140000) + 'THE END'); process.exit();";
        for (const words of [undefined, GATE]) assert.match((await run(app, words)).all, /THE END/);
      });
    } else {
      it('an upgrade loses no line to a script that opens /dev/stderr', async () => {
        const script = 'echo one >&2; echo two > /dev/stderr; echo three > /dev/stderr; "$0" -e 0';
        const result = await run('', UPGRADE, ['sh', '-c', script, NODE]);
        assertCode(result, 0);
        assert.equal(result.all.match(/one\ntwo\nthree\n/g)?.length, 2);
      });
    }
  });
}

describeOnPosix('output that cannot be written', () => {
  const FLOOD = { 'app.js': ["process.stderr.on('error', () => {}).write('x'.repeat(100000));"] };

  for (const words of [
    ['run', ...ZERO],
    ['upgrade', '--node', NODE],
  ]) {
    for (const line of ['ulimit -f 64; "$@" 2> log', '"$@" 2> /dev/full']) {
      it(`keeps tswarn ${words[0]} from passing under ${line}, and stdout says why`, async function () {
        if (process.platform !== 'linux') this.skip();
        const args = ['-c', line, 'sh', NODE, CLI, ...words, '--', NODE, 'app.js'];
        const result = await new Project(FLOOD).start('sh', args).ended;
        assertCode(result, 1);
        assert.match(result.stdout, /output was lost \((EFBIG|ENOSPC)\)\. Check that its disk has free space/);
      });
    }
  }

  it('costs an upgrade nothing when only its reader has gone', async () => {
    const args = ['-c', `${KEEP} 2>&1 | head -c 1`, 'sh', NODE, CLI, 'upgrade', '--node', NODE, '--', NODE, 'app.js'];
    const project = new Project({ 'app.js': "console.log('x'.repeat(1e6));" });
    await project.start('sh', args).ended;
    assert.equal(project.read('code'), '0\n');
  });
});
