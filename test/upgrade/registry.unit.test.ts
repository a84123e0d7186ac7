import assert from 'node:assert/strict';
import { Registry } from '../../src/upgrade/updates/registry';

describe("a release's engines", () => {
  for (const [nodes, range, isAdmitted] of [
    [['22.1.0', '27.0.0-alpha.0.4.0'], '>=18', true],
    [['22.1.0', '27.0.0-alpha.0.4.0'], '*', true],
    [['22.1.0', '27.0.0-alpha.0.4.0'], '^22 || ^24', false],
    [['20.1.0', '26'], '>=22', false],
    [['20.1.0', '26'], 'whatever works', true],
  ]) {
    it(`${range} ${isAdmitted ? 'admit' : 'exclude'} ${nodes.join(' with ')}`, () =>
      assert.equal(new Registry(undefined, nodes).admitsNodes({ engines: { node: range } }), isAdmitted));
  }
});

it('the newest release that runs on both Nodes is found in a few questions, however many need a newer Node', async () => {
  const versions = Array.from({ length: 60 }, (_, minor) => `2.${59 - minor}.0`);
  for (const lastGood of [0, 1, 30, 58, 59]) {
    let questions = 0;
    const ask = async ([specifier]) => {
      const [, version = versions[0]] = specifier.split('@');
      const minor = Number(version.split('.')[1]);
      const engines = { node: minor > lastGood + 1 ? '>=24' : '>=18' };
      questions++;
      return { stdout: JSON.stringify({ version, versions, engines, deprecated: minor === lastGood + 1 }) };
    };
    const manager = { info: (specifier) => [specifier], minimumAge: async () => 0 };
    const registry = new Registry(manager, ['22.1.0', '26.1.0'], ask, () => false);
    assert.equal((await registry.bestOf('old', versions)).version, `2.${lastGood}.0`);
    assert.ok(questions <= 10, `${questions} questions`);
  }
});
