import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { packageOfKey } from '../../src/upgrade/updates/overrides';
import { ownPackagesOf } from '../../src/upgrade/updates/own-packages';
import { Registry } from '../../src/upgrade/updates/registry';
import { Project, packageFiles } from '../support/project';

const ownIn = (files) => [...ownPackagesOf(new Project(files, { bare: true }).root)].sort();

describe("the project's own packages", () => {
  it('are its workspaces, also those that another one asks for by a plain range', () => {
    const members = {
      'packages/a/package.json': { name: '@shop/a', dependencies: { b: '^1.0.0', published: '1' } },
      'packages/b/package.json': { name: 'b' },
      ...packageFiles('published', ''),
    };
    assert.deepEqual(ownIn({ ...members, 'package.json': { workspaces: ['packages/*'] } }), ['@shop/a', 'b']);
    assert.deepEqual(ownIn({ ...members, 'pnpm-workspace.yaml': 'packages: [packages/*]' }), ['@shop/a', 'b']);
  });

  it('are those that come from a path, directly, through one another or by an override', () => {
    const dependencies = { a: 'file:a', b: 'link:../b', c: 'portal:c', d: './d', e: 'workspace:*', git: 'acme/git' };
    const files = {
      'package.json': { dependencies, resolutions: { '**/x/@s/f': 'file:f', held: '1.0.0' } },
      'a/package.json': { dependencies: { g: 'file:../g', published: '~1.0.0' } },
    };
    assert.deepEqual(ownIn(files), ['@s/f', 'a', 'b', 'c', 'd', 'e', 'g']);
  });

  it('are those that are linked, whatever their range', () => {
    const files = { 'app/package.json': { dependencies: { lib: '^1.0.0' } }, 'lib/package.json': { name: 'lib' } };
    const home = new Project(files, { bare: true });
    mkdirSync(home.path('app/node_modules'));
    symlinkSync(home.path('lib'), home.path('app/node_modules/lib'), 'junction');
    assert.deepEqual([...ownPackagesOf(home.path('app'))], ['lib']);
  });

  it('are never looked up in a registry', async () => {
    const registry = new Registry({ info: () => [] }, [], assert.fail, (name) => name === '@shop/a');
    for (const specifier of ['@shop/a', '@shop/a@2.0.0'])
      await assert.rejects(registry.release(specifier), /@shop\/a is the project's own code/);
  });
});

it("an override's key names its last package", () => {
  for (const key of ['b', 'b@1', 'a>b', 'a@1>b@>=2', '@s/a>b', '**/a/b', '@s/a/b', 'b@npm:^1.0.0'])
    assert.equal(packageOfKey(key), 'b', key);
  for (const key of ['@s/b', 'a>@s/b@1', '**/@s/b']) assert.equal(packageOfKey(key), '@s/b', key);
});
