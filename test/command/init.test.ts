import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { assertCode, assertOutcome, MOCHA, NODE, Project, tool, WARN } from '../support/project';

const init = (project, command = [NODE, 'app.js'], options = {}) => project.tswarn(['init', '--', ...command], options);
const filesOf = (project) => readdirSync(project.root).sort();

describe('tswarn init', () => {
  it('does not hide an accepted use of a removed API from a later audit', async () => {
    const project = new Project({ 'app.js': [WARN, `process.emitWarning('x', 'DeprecationWarning', 'DEP0147');`] });
    assertCode(await init(project), 0);
    assertOutcome(
      await project.tswarn(['audit', '--', NODE, 'app.js']),
      0,
      /1 line uses what is removed.*Stops working in Node 25.*app\.js:2.*Left out: 1 line that the baseline accepts/s,
    );
  });

  it('sets up a gate that passes today, fails on a second call of a deprecated API, and spares a server', async () => {
    const project = new Project({ 'app.js': 'new Buffer(1);' });
    assertOutcome(await init(project), 0, /added: app\.js:1.*DEP0005.*Commit both.*npx tswarn run -- .*app\.js\n$/s);
    assertOutcome(await project.run([]), 0, /accepts 1 warning/);
    project.write({ 'app.js': ['new Buffer(1);', 'new Buffer(2);'] });
    assertOutcome(await project.run([]), 1, /1 new warning.*app\.js:2/s);
    project.write({ 'warnings.json': 'not deployed' });
    assertCode(await project.preloaded(['app.js']), 0);
  });

  it('writes examples of rules that are valid without their comment signs', async () => {
    const project = new Project({ 'app.js': '' });
    await init(project);
    project.write({ 'tswarn.toml': project.read('tswarn.toml').replace(/^( *)# (?="|filters)/gm, '$1') });
    const { stdout } = await project.tswarn(['config']);
    assert.match(stdout, /ignore::DEP0040.*error::DeprecationWarning:@app +tswarn\.toml \[test\]/s);
    assert.doesNotMatch(stdout, /TswarnWarning/);
  });

  it('writes beside package.json, from whichever directory', async () => {
    const project = new Project({ 'src/app.js': WARN });
    assertCode(await init(project, undefined, { cwd: 'src' }), 0);
    assert.equal(project.json('warnings.json').accepted[0].file, 'src/app.js');
    assert.ok(project.has('tswarn.toml'));
  });

  for (const [title, command, code] of [
    ['fails', [NODE, '-e', `${WARN} process.exitCode = 3;`], 3],
    ['starts no program', [NODE, '--version'], 1],
  ]) {
    it(`writes nothing if the command ${title}`, async () => {
      const project = new Project();
      const before = filesOf(project);
      assertOutcome(await init(project, command, { env: { TSWARN_REPORT: 'r.json' } }), code, /nothing was written/);
      assert.deepEqual(filesOf(project), before);
    });
  }

  for (const [name, content] of [
    ['tswarn.toml', 'not even TOML'],
    ['package.json', '{"tswarn":{}}'],
    ['warnings.json', '[]'],
  ]) {
    it(`does not start if ${name} is in the way, and says what to add`, async () => {
      const project = new Project({ [name]: content, 'app.js': "console.log('ran');" });
      const result = await init(project);
      assertOutcome(result, 2, new RegExp(`${name} exists already.*everyCall = true`, 's'));
      assert.deepEqual([result.stdout, project.read(name)], ['', content]);
    });
  }

  for (const [name, command, source, advice] of [
    ['mocha', [tool('mocha', 'bin/mocha.js'), 'a.test.js'], "it('a', () => {});", /mocha --require tswarn\/mocha/],
    [
      'mocha behind a wrapper',
      ['a.test.js', 'none.js'],
      `process.argv.splice(1, 2, ${JSON.stringify(tool('mocha', 'bin/mocha.js'))});`,
      /tswarn\/mocha/,
    ],
    ['node:test', ['--test'], "require('node:test')('a', () => {});", /--require tswarn\/node-test/],
    ['Vitest', [tool('vitest', 'vitest.mjs'), '--globals'], "it('a', () => {});", /tswarn\/vitest/],
    ['Jest', [tool('jest', 'bin/jest.js')], "it('a', () => {});", /preset: 'tswarn'.*has a preset.*withTswarn/],
    ['a script', ['a.test.js'], '', /no test runner that it has an adapter for/],
  ]) {
    it(`says how to add the adapter, if any, for ${name}`, async () =>
      assertOutcome(await init(new Project({ 'a.test.js': source }), [NODE, ...command]), 0, advice));
  }

  it('does not advise an adapter that is there', async () => {
    const project = new Project({ 'test/a.js': "it('a', () => {});" }).installMocha();
    assertOutcome(await init(project, [NODE, ...MOCHA]), 0, /^(?!.*adapter).*Commit both/s);
  });
});
