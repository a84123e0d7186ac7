import assert from 'node:assert/strict';
import { ZERO } from '../../support/gate';
import { assertOutcome, NODE_MAJOR, Project, packageFiles, runApp } from '../../support/project';

describe('NODE_DEBUG=tswarn', () => {
  let stderr;
  before(async () => {
    const project = new Project({
      ...packageFiles('broken', "process.emitWarning('old');"),
      'node_modules/broken/package.json': '{}',
      'app.js': [
        "require('child_process').fork('child.js', { env: {} });",
        "require('fs').rmSync('node_modules/broken/package.json'); require('broken');",
      ],
      'child.js': '',
    });
    ({ stderr } = await project.run(['--target-node', '26'], undefined, { env: { NODE_DEBUG: 'tswarn' } }));
  });

  for (const [title, pattern] of Object.entries({
    'what was hooked': /^TSWARN \d+: hooked process\.emitWarning$/m,
    'which probes went in': /^TSWARN \d+: probed url\.parse$/m,
    'which processes joined': /^TSWARN \d+: .*app\.js joins the run in /m,
    'which are not watched': /^TSWARN \d+: not watching .*, process \d+$/m,
    'an error that it recovered from': /^TSWARN \d+: could not read .*broken.package\.json: ENOENT/m,
  })) {
    it(`says ${title}`, () => assert.match(stderr, pattern));
  }

  it(`finds no probe that cannot go in on Node ${NODE_MAJOR}`, () => assert.doesNotMatch(stderr, /could not hook/));
});

describe('a patch that cannot go in', () => {
  const LOCK = "Object.defineProperty(require('url'), 'parse', { writable: false, configurable: false });";

  it('gets a notice', async () => {
    assertOutcome(
      await runApp([LOCK, "require('tswarn').install({ everyCall: true });"]),
      0,
      /TswarnWarning: .*could not hook parse/,
    );
  });

  it('makes a run incomplete', async () => {
    const project = new Project({ 'app.js': [LOCK, "require('tswarn').install({ everyCall: true });"] });
    assertOutcome(await project.run(ZERO), 1, /incomplete.*could not hook parse/s);
  });
});
