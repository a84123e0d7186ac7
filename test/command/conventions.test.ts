import assert from 'node:assert/strict';
import { version } from '../../package.json';
import { assertCode, Project, packageFiles, skipUnderWine, WARN } from '../support/project';

describe('the command', () => {
  let project;
  before(() => {
    project = new Project({
      'tswarn.json': {
        filters: ['error', { action: 'ignore', module: 'express', reason: 'until v5' }, 'once::DEP0005'],
        maxWarnings: 3,
      },
    });
  });

  it('has a version, and help with examples', async () => {
    assert.equal((await project.tswarn(['--version'])).stdout, `${version}\n`);
    for (const words of [[], ['run'], ['report'], ['explain'], ['config']]) {
      const result = await project.tswarn([...words, '--help']);
      assertCode(result, 0);
      assert.match(result.stdout, /Usage: tswarn.*Examples:\n {2}tswarn/s);
    }
  });

  for (const [words, code, complaint] of [
    ['', 2, /Usage:/],
    ['reprot', 2, /Did you mean "report"/],
    ['run --max-warning 1 node', 2, /Did you mean --max-warnings/],
    ['run --baseline -- node', 2, /--baseline needs a value/],
    ['run --no-summary=1 node', 2, /takes no value/],
    ['run --max-warnings many node', 2, /--max-warnings: "many"/],
    ['run -W eror node', 2, /bad rule in -W/],
    ['run -w error node', 2, /Did you mean -W\?/],
    ['run --try-updates node', 2, /a flag of tswarn audit and tswarn upgrade/],
    ['-- node', 2, /Write tswarn run -- /],
    ['run', 2, /needs a command/],
    ['run no-such-command', 127, /"no-such-command".*not found/s],
    ['report', 2, /needs a file/],
    ['report gone.json', 2, /does not exist/],
    ['report --format md x', 2, /text, json, github, markdown/],
    ['report package.json', 2, /version is missing/],
    ['explain', 2, /needs a warning/],
    ['config extra', 2, /unexpected "extra"/],
  ]) {
    it(`exits ${code} for "${words}"`, async function () {
      if (code === 127) skipUnderWine(this, 'its cmd has an exit code of its own for a missing command');
      const result = await project.tswarn(words.split(' ').filter(Boolean));
      assert.deepEqual(result.code, code);
      assert.equal(result.stdout, '');
      assert.match(result.stderr, complaint);
    });
  }

  it('config gives each setting with its source', async () => {
    const { stdout } = await project.tswarn(['config', '-W', 'ignore::X', '--report', 'r.json'], {
      env: { TSWARN_FORMAT: 'pretty' },
    });
    assert.ok(stdout.startsWith(`root: ${project.root}\nconfig file: ${project.path('tswarn.json')}\n`));
    for (const row of [
      /format +pretty +TSWARN_FORMAT/,
      /maxWarnings +3 +tswarn\.json/,
      /report +r\.json +--report/,
      /baseline +none +default/,
      /ignore::X +-W/,
    ]) {
      assert.match(stdout, row);
    }
  });

  it('explain lists the rules and marks the winner', async () => {
    const { stdout } = await project.tswarn(['explain', '--category', 'DeprecationWarning', '--module', 'express']);
    assert.match(
      stdout,
      /matches +error +tswarn\.json\n +> +wins +ignore:::express +tswarn\.json \(until v5\)\n +no match +once::DEP0005/,
    );
  });

  for (const [message, code] of [['plain text'], ['a: "b", (c)/d'], ['x: y'], ['any', 'X1']]) {
    it(`explain suggests a rule that silences just ${code ?? message}`, async () => {
      const emit = `process.emitWarning(${JSON.stringify(message)}, 'A', ${JSON.stringify(code)});`;
      const app = new Project({ 'app.js': [emit, emit] });
      const { stdout } = await app.tswarn([
        'explain',
        '--category',
        'A',
        '--message',
        message,
        '--module',
        'app.js:1',
        ...(code ? ['--code', code] : []),
      ]);
      const { stderr } = await app.preloaded(['app.js'], {
        TSWARN_FILTERS: /last:\n +(.*)/.exec(stdout)[1],
        TSWARN_FORMAT: 'pretty',
      });
      assert.deepEqual(stderr.match(/^app\.js:\d/gm), ['app.js:2']);
    });
  }
});

describe('a flag of tswarn that follows the command', () => {
  const run = (...start) =>
    new Project({ 'app.js': '' }).tswarn(['run', ...start, 'node', 'app.js', '--max-warnings=0']);

  it('gets a notice', async () => assert.match((await run()).stderr, /"--max-warnings=0" goes to the command/));

  it('gets none after --', async () => assert.doesNotMatch((await run('--')).stderr, /goes to the command/));
});

describe('a command that tswarn advises', () => {
  for (const [agent, start] of [
    [undefined, 'tswarn'],
    ['npm/11.0.0 node/v22.0.0', 'npx tswarn'],
    ['pnpm/10.0.0 npm/?', 'pnpm tswarn'],
  ]) {
    it(`starts with ${start}, as tswarn itself was started`, async () => {
      const project = new Project({ 'app.js': WARN, 'b.json': { version: 1, accepted: [] } });
      const { stderr } = await project.run(['--baseline', 'b.json'], undefined, {
        env: { npm_config_user_agent: agent },
      });
      assert.match(stderr, new RegExp(`accept it: ${start} run --update-baseline --baseline b\\.json -- `));
    });
  }

  it('does not write the baseline again in order to try updates', async () => {
    const project = new Project({ 'app.js': "require('old');", ...packageFiles('old', WARN) });
    const { stderr } = await project.tswarn(['audit', '--baseline', 'b.json', '--update-baseline', 'node', 'app.js']);
    assert.match(stderr, /: tswarn audit --try-updates --baseline b\.json node app\.js\n$/);
  });
});
