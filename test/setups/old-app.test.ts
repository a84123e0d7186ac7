import assert from 'node:assert/strict';
import { dependencies, overrides } from '../../examples/old-app/package.json';
import { installed, nodeBinary } from '../support/installs';
import { read } from '../support/pages';
import { assertCode, Project } from '../support/project';
import { upgrade } from '../support/upgrade';

describe("the audit of the README's old application", () => {
  it('is a list of what to fix, by who must act', async () => {
    const specs = Object.entries({ ...dependencies, ...overrides }).map((pair) => pair.join('@'));
    const files = { 'package.json': { dependencies }, 'server.js': read('examples/old-app/server.js') };
    const project = new Project(files, { parent: installed(...specs) });
    const result = await project.tswarn(['audit', '--', nodeBinary('20.19.0'), 'server.js']);
    assertCode(result, 0);
    for (const part of [
      /Stops working in Node 25\n {2}jsonwebtoken@9\.0\.2 > jws > jwa > buffer-equal-constant-time@1\.0\.1\n.*Update or replace jsonwebtoken/,
      /Your code\n {2}url\.parse\(\) \[DEP0169\]: use new URL.*\n {4}server\.js:10 /,
      /moment@2\.30\.1: value provided is not.*\n {4}server\.js:11 /,
      /express@4\.17\.1: res\.json.*\n {4}server\.js:12 /,
      /Your dependencies\n.*request@2\.88\.2 > tough-cookie@.*DEP0040/s,
    ]) {
      assert.match(result.stderr, part);
    }
  });
});

describe('the upgrade of that application', () => {
  it('prints what the README shows', async () => {
    const specs = Object.entries({ ...dependencies, ...overrides }).map((pair) => pair.join('@'));
    const files = { 'package.json': { dependencies }, 'server.js': read('examples/old-app/server.js') };
    const { stderr } = await upgrade(new Project(files, { parent: installed(...specs) }), ['node', 'server.js']);
    const [, shown] = /\nFails on Node .*\n((?: .*\n)+)/.exec(read('README.md'));
    assert.ok(stderr.includes(shown), stderr);
  });
});
