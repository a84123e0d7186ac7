import assert from 'node:assert/strict';
import { findPins } from '../../src/upgrade/pins';
import { Project } from '../support/project';

const WORKFLOW = '.github/workflows/ci.yml';
const pinsIn = (files) => findPins(new Project(files, { bare: true }).root, 26);

describe('a place that holds the project to another Node', () => {
  for (const [file, text, lines, more = ''] of [
    ['package.json', '{\n"engines": {\n"node": "20.x"\n},\n"volta": {\n"node": "20.1.0"\n}\n}', [3, 6]],
    ['package.json', '{ "devEngines": {\n"runtime": [{ "name": "node", "version": "^22" }] } }', [2]],
    ['packages/api/package.json', '{ "engines": { "node": ">=18 <23" } }', [1]],
    ['package.json', '{ "engines": { "node": ">=18" }, "dependencies": { "node": "20" } }', []],
    ['package.json', '{ not json', []],
    ['.nvmrc', '# the team\r\nv20\r\n', [2]],
    ['.nvmrc', 'lts/iron', [1]],
    ['.nvmrc', 'lts/*', []],
    ['.node-version', '26.1.0', []],
    ['.tool-versions', 'python 3.12\nnodejs 22.1.0 # ours', [2]],
    ['mise.toml', '[tools]\nnode = "22"', [2]],
    ['.npmrc', 'use-node-version=20.1.0', [1]],
    [
      'Dockerfile',
      'FROM --platform=linux/amd64 node:20-alpine AS build\nFROM docker.io/library/node:iron-slim\nFROM node:26',
      [1, 2],
    ],
    ['docker/api.Dockerfile', 'ARG NODE=22.3\nFROM node:$NODE-slim', [2], ' (22.3)'],
    ['Dockerfile', 'FROM node:alpine\nFROM node:$UNSET\nFROM mynode:20', []],
    [WORKFLOW, "    with:\n      node-version: '20.x' # ours\n      node-version-file: .nvmrc", [2]],
    [WORKFLOW, '    with: { node-version: 22 }', [1]],
    // biome-ignore lint/suspicious/noTemplateCurlyInString: GitHub's own syntax
    [WORKFLOW, '  node: [20, 22]\n  node-version: ${{ matrix.node }}', [1]],
    [WORKFLOW, '  node-version:\n    - 20\n    # next\n    - "22"\n  os:\n    - 26', [1], ' (20, 22)'],
    [WORKFLOW, '  node-version: [20, 26]', []],
    ['node_modules/a/.nvmrc', '20', []],
  ]) {
    it(`is on lines [${lines}] of ${file}: ${JSON.stringify(text)}`, () => {
      const expected = lines.map((lineno) => ({
        filename: file,
        lineno,
        text: text.split('\n')[lineno - 1].trim() + more,
      }));
      assert.deepEqual(pinsIn({ [file]: text }), expected);
    });
  }

  it('may lie at the top of the repository, above the project', () => {
    const project = new Project({ '.git/HEAD': '', '.nvmrc': '20', 'web/package.json': {} }, { bare: true });
    assert.deepEqual(findPins(project.path('web'), 26), [{ filename: '../.nvmrc', lineno: 1, text: '20' }]);
  });
});
