import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { assertCode, assertOutcome, NODE, Project, WARN } from '../support/project';

const UNTIL = ['--until', 'listening on'];
const serving = (print) =>
  `const server = require('node:http').createServer().listen(0, '127.0.0.1', () => {
    require('node:fs').writeFileSync('port', String(server.address().port));
    ${print}
  });`;
const SERVER = serving("console.log('listening on a port');");

async function assertPortIsFree(project) {
  await assert.rejects(once(connect(Number(project.read('port')), '127.0.0.1'), 'connect'), { code: 'ECONNREFUSED' });
}

describe('--until', () => {
  it("does not take the package manager's echo of the script for the text", async () => {
    const project = new Project({
      'package.json': { name: 'server', version: '1.0.0', scripts: { start: 'node server.js' } },
      'server.js': `setTimeout(() => { ${WARN} ${serving("console.log('> server ready');")} }, 1000);`,
    });
    assertOutcome(await project.run(['--until', 'server'], ['npm', 'start']), 0, /old call/);
    await assertPortIsFree(project);
  });

  for (const [title, print] of Object.entries({
    'on stdout': "console.log('listening on a port');",
    'on stderr, with colour codes inside it': "console.error('\\x1b[32mlistening\\x1b[0m on a port');",
    'in pieces, without a line break':
      "process.stdout.write('liste'); setTimeout(() => process.stdout.write('ning on'), 50);",
  })) {
    it(`stops a server that prints the text ${title}, with all its warnings`, async () => {
      const project = new Project({ 'app.js': [WARN, serving(`process.emitWarning('as it gets ready'); ${print}`)] });
      const warnings = await project.entries(['app.js'], UNTIL);
      assert.deepEqual(
        warnings.map(({ message }) => message),
        ['old call', 'as it gets ready'],
      );
      await assertPortIsFree(project);
    });
  }

  it('leaves no child behind, even a detached one that ignores SIGTERM', async function () {
    if (process.platform === 'win32') this.skip();
    const project = new Project({
      'app.js':
        "require('node:child_process').spawn(process.execPath, ['child.js'], { stdio: 'inherit', detached: true });",
      'child.js': ["process.on('SIGTERM', () => {});", SERVER],
    });
    assertCode(await project.run(UNTIL), 0);
    await assertPortIsFree(project);
  });

  it('lets a baseline be written from a server that handles SIGTERM, and applies the gates', async () => {
    const project = new Project({ 'app.js': [WARN, "process.on('SIGTERM', () => process.exit(1));", SERVER] });
    assertOutcome(await project.run([...UNTIL, '--baseline', 'b.json', '--update-baseline']), 0, /with 1 entry/);
    assertOutcome(await project.run([...UNTIL, '--max-warnings', '0']), 1, /maxWarnings allows 0/);
  });

  it('works for an audit', async () => {
    const project = new Project({ 'app.js': ['new Buffer(1);', SERVER] });
    assertOutcome(
      await project.tswarn(['audit', ...UNTIL, NODE, 'app.js']),
      0,
      /DEP0005.*Only code that ran was seen/s,
    );
  });

  it('fails a command that exits without printing the text, and keeps another exit code', async () => {
    for (const [line, code] of [
      ['', 1],
      ['process.exitCode = 3;', 3],
    ])
      assertOutcome(await new Project({ 'app.js': line }).run(UNTIL), code, /ended without printing "listening on"/);
  });

  it('fails a command whose crash quotes the source line with the text', async () =>
    assertOutcome(
      await new Project({ 'app.js': "console.log('listening on', null.port);" }).run(UNTIL),
      1,
      /TypeError/,
    ));

  it('refuses an empty text', async () =>
    assertOutcome(await new Project().run(['--until', ' ']), 2, /bad value for --until/));
});
