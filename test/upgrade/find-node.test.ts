import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { findNode, nodeAt } from '../../src/upgrade/find-node';
import { IS_WINDOWS, Project } from '../support/project';

// Each stands in for a Node of a major that nobody has, and answers the one question that tswarn asks.
(IS_WINDOWS ? describe.skip : describe)('the target Node', () => {
  const before = { ...process.env };
  let home;
  const install = (folder, version) => {
    const path = home.path(`${folder}/node`);
    home.write({ [`${folder}/node`]: ['#!/bin/sh', `echo '${JSON.stringify({ path, version })}'`] });
    chmodSync(path, 0o755);
    return path;
  };
  beforeEach(() => {
    home = new Project({}, { bare: true });
    process.env.HOME = home.root;
    delete process.env.XDG_DATA_HOME;
  });
  afterEach(() => {
    for (const name of Object.keys(process.env)) if (!(name in before)) delete process.env[name];
    Object.assign(process.env, before);
  });

  for (const [manager, folder, variable] of [
    ['nvm', '.nvm/versions/node/v90.1.0/bin'],
    ['nvm', 'own/versions/node/v90.1.0/bin', 'NVM_DIR'],
    ['fnm', '.local/share/fnm/node-versions/v90.1.0/installation/bin'],
    ['fnm', 'own/node-versions/v90.1.0/installation/bin', 'FNM_DIR'],
    ['Volta', '.volta/tools/image/node/90.1.0/bin'],
    ['mise', '.local/share/mise/installs/node/90.1.0/bin'],
    ['mise', 'own/node/90.1.0/bin', 'MISE_INSTALLS_DIR'],
    ['asdf', '.asdf/installs/nodejs/90.1.0/bin'],
    ['n', 'own/n/versions/node/90.1.0/bin', 'N_PREFIX'],
    ['nvm-windows', 'own/v90.1.0', 'NVM_HOME'],
    ['nvm-windows 2', 'own/Author Software/nvm/installs/v90.1.0', 'LOCALAPPDATA'],
    ['nvm.fish', '.local/share/nvm/v90.1.0/bin'],
    ['nodenv', '.nodenv/versions/90.1.0/bin'],
    ['nodenv', 'own/versions/90.1.0/bin', 'NODENV_ROOT'],
    ['Homebrew', 'own/opt/node@90/bin', 'HOMEBREW_PREFIX'],
    ['GitHub', `own/node/90.1.0/${process.arch}/bin`, 'RUNNER_TOOL_CACHE'],
    ['the shell', 'own', 'PATH'],
  ]) {
    it(`is found where ${manager} keeps it${variable ? `, by ${variable}` : ''}`, () => {
      const path = install(folder, '90.1.0');
      if (variable) process.env[variable] = home.path('own');
      assert.deepEqual(findNode('90'), { path, version: '90.1.0', major: 90 });
    });
  }

  it("is found in one of conda's environments", () => {
    const path = install('env/bin', '90.1.0');
    home.write({
      '.conda/environments.txt': [home.path('gone'), home.path('env')],
      'env/conda-meta/nodejs-90.1.0-h1_0.json': {},
    });
    assert.equal(findNode('90').path, path);
  });

  it('is the newest of its major, unless a minor is named', () => {
    for (const version of ['90.9.0', '90.10.0', '900.0.0']) install(`.nvm/versions/node/v${version}/bin`, version);
    assert.equal(findNode('v90.x').version, '90.10.0');
    assert.equal(findNode('90.9').version, '90.9.0');
  });

  it('is asked for its version, whatever its folder is named', () => {
    install('.nvm/versions/node/v90.1.0/bin', '20.0.0');
    assert.throws(() => findNode('90'), /cannot find Node 90.*nvm install 90.*--node/s);
  });

  it('may be named by its file or its folder', () => {
    const path = install('own/bin', '90.1.0');
    for (const given of [path, home.path('own')]) assert.equal(nodeAt(given).path, path);
  });

  it('is refused if it is no Node, or not of the major that was named too', () => {
    assert.throws(() => nodeAt(home.path('package.json')), /No Node runs from there/);
    assert.throws(() => nodeAt(install('own', '90.1.0'), '91'), /That is Node 90\.1\.0, and not 91/);
  });
});
