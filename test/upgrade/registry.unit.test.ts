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
