import assert from 'node:assert/strict';
import { assertOutcome, NODE_MAJOR, Project, printed, WARN } from '../support/project';

const LOADED =
  "console.log(JSON.stringify(Object.keys(require.cache).map((file) => require('path').parse(file).name)));";

describe('the chunks of the core', () => {
  for (const [title, call, chunks] of [
    ['a recorder', "catchWarnings({ filters: 'once' }, () => warn('x'))", []],
    ['rules in install()', "install({ filters: ['ignore'] })", ['set-up']],
    ['a gate', 'install({ maxWarnings: 0 })', ['set-up', 'run']],
  ]) {
    it(`that ${title} loads are ${chunks.join(' and ') || 'none'}`, async () => {
      const app = [`const { catchWarnings, install, warn } = require('tswarn'); ${call};`, LOADED];
      const loaded = printed(await new Project({ 'app.js': app }).node(['app.js']));
      assert.deepEqual(loaded, ['app', 'index', 'library', 'core', ...chunks]);
    });
  }

  it('hold no setting and no gate, as far as the library and the adapters load them at once', () => {
    const project = new Project();
    for (const name of ['library', 'core', 'mocha', 'node-test', 'jest', 'jest-setup', 'vitest'])
      assert.doesNotMatch(project.read(`node_modules/tswarn/dist/${name}.js`), /TSWARN_MAX_WARNINGS|maxWarnings/);
  });

  for (const [title, stub] of [
    [
      'node:fs',
      "for (const name of ['readFileSync', 'statSync']) require('fs')[name] = () => { throw new Error('stub'); };",
    ],
    ['the whole file system', NODE_MAJOR < 26 ? "require('mock-fs')({});" : "require('fs').readFileSync = () => '';"],
    ['node:path', "require('path').basename = () => 'stub';"],
    ['require.cache', 'for (const file of Object.keys(require.cache)) delete require.cache[file];'],
    ['a global', 'globalThis.Map = globalThis.JSON = null;'],
  ]) {
    it(`load past a stub on ${title}`, async () => {
      const app = ["const { install } = require('tswarn');", stub, 'install({ maxWarnings: 0 });', WARN];
      assertOutcome(await new Project({ 'app.js': app }).node(['app.js']), 1, /maxWarnings allows 0/);
    });
  }
});
