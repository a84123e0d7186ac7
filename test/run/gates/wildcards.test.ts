import assert from 'node:assert/strict';
import { matchesPattern } from '../../../src/base/text/matches-pattern';
import { suggestWildcard } from '../../../src/run/gates/wildcards';
import { assertCode, assertOutcome, Project } from '../../support/project';

const GATE = ['--baseline', 'b.json'];
const APP = "for (const text of process.env.TEXTS.split('|')) process.emitWarning(text);";
const entry = (message, more) => ({ file: 'app.js', name: 'Warning', message, count: 1, ...more });
const projectWith = (accepted, version = 3, app = APP) =>
  new Project({ 'app.js': app, 'b.json': { version, accepted } });
const gate = (project, TEXTS, flags = []) => project.run([...GATE, ...flags], undefined, { env: { TEXTS } });

describe('a wildcard in a baseline', () => {
  for (const version of [1, 2, 3]) {
    it(`of version ${version} stands for any word, and an update keeps it`, async () => {
      const project = projectWith([entry('the cache of <*> is cold')], version);
      assertCode(await gate(project, 'the cache of ada is cold|the cache of b/o.x is cold'), 0);
      assertCode(await gate(project, 'the cache of cy is cold', ['--update-baseline']), 0);
      assert.deepEqual(
        project.json('b.json').accepted.map(({ message }) => message),
        ['the cache of <*> is cold'],
      );
    });
  }

  it('does not stand for two words', async () => {
    assertCode(await gate(projectWith([entry('the cache of <*> is cold')]), 'the cache of a b is cold'), 1);
  });

  it('does not accept a second line', async () => {
    assertOutcome(await gate(projectWith([entry('of <*>')], 3, [APP, APP]), 'of ada'), 1, /1 new warning/);
  });

  it('works beside a number that is typed as it was printed', async () => {
    assertCode(await gate(projectWith([entry('<*> has 3 jobs')]), 'ada has 1 job'), 0);
  });

  it("works in an entry's file", async () => {
    const project = projectWith([entry('old', { file: 'case-<*>/a.js' })], 3, "require('./case-wubylu/a.js');");
    assertCode(await gate(project.write({ 'case-wubylu/a.js': APP }), 'old'), 0);
  });

  it('is offered by the failure, as an entry that then passes', async () => {
    const project = projectWith([entry('the cache of ada is cold')]);
    const result = await gate(project, 'the cache of bo is cold');
    assertCode(result, 1);
    project.write({ 'b.json': { version: 3, accepted: [JSON.parse(/^ {2}(\{.*)$/m.exec(result.stderr)[1])] } });
    assertCode(await gate(project, 'the cache of cy is cold'), 0);
  });

  for (const [gone, fresh, offered] of [
    ['in ./fixture-abc/app', 'in ./fixture-xyz/app', 'in ./fixture-<*>/app'],
    ['of "ada"', 'of "bo"', 'of "<*>"'],
    ['of ada is cold', 'of bo is warm'],
    ['of ada', 'of ada lovelace'],
    ['old', 'new'],
  ]) {
    it(`for "${gone}" and "${fresh}" is ${offered ?? 'not offered'}`, () => {
      const group = { name: 'Warning', message: fresh, blame: { filename: 'app.js', lineno: 1 } };
      assert.equal(suggestWildcard(group, [entry(gone)])?.message, offered);
    });
  }

  for (const [gone, fresh, offered] of [
    ['case-abc/a.js', 'case-xyz/a.js', 'case-<*>/a.js'],
    ['src/old.js', 'lib/old.js'],
  ]) {
    it(`for the files ${gone} and ${fresh} is ${offered ?? 'not offered'}`, () => {
      const group = { name: 'Warning', message: 'old', blame: { filename: fresh, lineno: 1 } };
      assert.equal(suggestWildcard(group, [entry('old', { file: gone })])?.file, offered);
    });
  }

  it("in an entry's file does not accept a warning that has no file", async () => {
    const app = "setImmediate(process.emitWarning, 'old');";
    const result = await gate(projectWith([entry('old', { file: 'case-<*>/a.js' })], 3, app), '');
    assertOutcome(result, 1, /1 new warning/);
  });

  it('cannot make a comparison run for ever', () => {
    const parts = Array.from({ length: 40 }, () => [{ allows: /\S/ }, 'a']).flat();
    assert.equal(matchesPattern([...parts, 'b'], 'a'.repeat(1000)), false);
  });
});
