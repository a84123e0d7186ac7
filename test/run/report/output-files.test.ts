import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import fc from 'fast-check';
import { assertCode, assertOutcome, CLI, IS_WINDOWS, NODE, Project, printed, WARN } from '../../support/project';

const seed = 20_261_225;
const pick = fc.constantFrom;
const REPORT = { version: 3, warnings: [], unusedFilters: [] };

const USERS_FILES = {
  'app.js': WARN,
  'package.json': '{ "name": "app", "version": "1.0.0" }',
  'notes.txt': '\n',
  'lint.json': '{ "version": 1, "warnings": ["my own"] }',
  'data/logo.png': Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0xff]),
  'new.json.4194304.tmp': 'a backup',
};
const LINKS = IS_WINDOWS ? {} : { 'link.json': 'app.js', 'loop.json': 'loop.json' };

const path = pick(...Object.keys({ ...USERS_FILES, ...LINKS }), 'accepted.json', 'r.json', 'new.json', 'data', 'data/');
const flag = fc.oneof(
  fc.tuple(pick('--report', '--report', '--baseline', '--config'), path),
  fc.tuple(pick('--report', '--baseline', '--max-warnings')),
  path.map((name) => ['--update-baseline', '--baseline', name]),
);
const attempt = fc.oneof(
  fc.record({
    words: fc
      .tuple(
        pick('run', 'audit', 'report'),
        fc.array(flag, { minLength: 1, maxLength: 2 }),
        pick([], ['app.js'], ['r.json'], ['--', NODE, 'app.js'], ['--', NODE, 'app.js']),
      )
      .map((parts) => [CLI, ...parts.flat(2)]),
  }),
  fc.record({
    words: pick(['--require', 'tswarn/register', 'app.js'], [CLI, 'run', '--', NODE, 'app.js']),
    source: pick('variable', 'config'),
    name: path,
  }),
  fc.record({
    words: fc
      .oneof(
        path.map((report) => ({ report })),
        path.map((baseline) => ({ baseline, updateBaseline: true })),
      )
      .map((options) => ['-e', `require('tswarn').install(${JSON.stringify(options)})`]),
  }),
);

describe('for any command line and settings, slips included', () => {
  it('every file that tswarn did not write stays as it was', async () => {
    const project = new Project(USERS_FILES);
    for (const [name, target] of Object.entries(LINKS)) fs.symlinkSync(target, project.path(name));

    const property = fc.asyncProperty(attempt, async ({ words, source, name }) => {
      const baseline = '{ "version": 4, "accepted": [] }';
      const config = source === 'config' ? { report: name } : {};
      project.write({ 'accepted.json': baseline, 'r.json': REPORT, 'tswarn.json': config });
      fs.rmSync(project.path('new.json'), { force: true });
      const { all } = await project.node(words, { env: source === 'variable' ? { TSWARN_REPORT: name } : {} });

      for (const [file, content] of Object.entries(USERS_FILES))
        assert.deepEqual(fs.readFileSync(project.path(file)), Buffer.from(content), `${file} has changed:\n${all}`);
      for (const [link, target] of Object.entries(LINKS)) assert.equal(fs.readlinkSync(project.path(link)), target);
      if (!/update-?baseline/i.test(words.join())) assert.equal(project.read('accepted.json'), baseline);
    });
    await fc.assert(property, { seed, numRuns: IS_WINDOWS ? 20 : 80, endOnFailure: true });
  });
});

describe('the path of a report', () => {
  const MARKS_ITS_RUN = "require('node:fs').writeFileSync('ran', '');";

  for (const [name, complaint] of [
    ['app.js', /not a report that tswarn wrote/],
    ['b.json', /That file is a baseline\.\n.*use --baseline/],
    ['node_modules', /It is a directory/],
    ['newdir/', /That names a directory/],
  ]) {
    it(`may not be ${name}, and the command does not start`, async () => {
      const project = new Project({ 'app.js': MARKS_ITS_RUN, 'b.json': { version: 4, accepted: [] } });
      assertOutcome(await project.run(['--report', name]), 2, complaint);
      assert.deepEqual([project.has('ran'), project.has('newdir')], [false, false]);
    });
  }

  it('is checked again at the end, in case the command has put a file there', async () => {
    const project = new Project({ 'app.js': "require('node:fs').writeFileSync('out.json', '[1]');" });
    assertOutcome(await project.run(['--report', 'out.json']), 1, /not a report that tswarn wrote/);
    assert.equal(project.read('out.json'), '[1]');
  });

  it('may be an empty file, an earlier report, or a link to a file that does not exist yet', async function () {
    if (IS_WINDOWS) this.skip();
    const project = new Project({ 'app.js': WARN, 'empty.json': '', 'earlier.json': REPORT });
    fs.symlinkSync('target.json', project.path('link.json'));
    await Promise.all(['empty.json', 'earlier.json', 'link.json'].map((name) => project.run(['--report', name])));
    for (const name of ['empty.json', 'earlier.json', 'target.json'])
      assert.equal(project.json(name).warnings[0].code, 'X1');
  });

  it('may be a named pipe whose reader comes later', async function () {
    if (IS_WINDOWS) this.skip();
    const project = new Project({ 'app.js': WARN });
    execFileSync('mkfifo', [project.path('pipe')]);
    const run = project.start(NODE, [CLI, 'run', '--format', 'node', '--report', 'pipe', '--', NODE, 'app.js']);
    await run.waitFor(/old call/);
    assert.equal(JSON.parse(await fs.promises.readFile(project.path('pipe'), 'utf8')).warnings[0].code, 'X1');
    assertCode(await run.ended, 0);
  });

  it('is stdout for "-"', async () => {
    const project = new Project({ 'app.js': WARN });
    assert.equal(printed(await project.run(['--report', '-'])).warnings[0].code, 'X1');
    assert.equal(project.has('-'), false);
  });

  it('is turned off by "none"', async () => {
    const project = new Project({ 'app.js': WARN, 'tswarn.json': { report: 'r.json' } });
    assertCode(await project.run(['--report', 'none']), 0);
    assert.deepEqual([project.has('none'), project.has('r.json')], [false, false]);
  });
});

describe("with the preload and TSWARN_REPORT in a job's environment", () => {
  const env = { NODE_OPTIONS: '--require tswarn/register', TSWARN_REPORT: 'r.json' };
  const NPX = 'node_modules/npm/npx.js';
  const GATE = [CLI, 'report', '--max-warnings', '0', 'r.json'];

  async function projectWithReport() {
    const project = new Project({
      'app.js': WARN,
      'check.js': "console.log(require('node:fs').existsSync('r.json'));",
      [NPX]: [
        "const { spawnSync } = require('node:child_process');",
        "process.exitCode = spawnSync(process.execPath, process.argv.slice(2), { stdio: 'inherit' }).status;",
      ],
    });
    await project.node(['app.js'], { env });
    return project;
  }

  for (const [title, words] of Object.entries({ directly: GATE, 'through a package manager': [NPX, ...GATE] })) {
    it(`tswarn report, started ${title}, reads that report and keeps it`, async () => {
      const project = await projectWithReport();
      const before = project.read('r.json');
      assertOutcome(await project.node(words, { env }), 1, /maxWarnings allows 0/);
      assert.equal(project.read('r.json'), before);
    });
  }

  it('a program beneath a package manager starts without the earlier report', async () => {
    const project = await projectWithReport();
    assert.equal(printed(await project.node([NPX, 'check.js'], { env })), false);
    assert.deepEqual(project.json('r.json').warnings, []);
  });
});
