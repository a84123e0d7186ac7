// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the syntax of GitHub, GitLab and Docker
import assert from 'node:assert/strict';
import { findPins } from '../../src/upgrade/pins/pins';
import { Project } from '../support/project';

const WORKFLOW = '.github/workflows/ci.yml';
const uses = (value) => `\nsteps:\n  - with: { node-version: "${value}" }`;
const matrix = (...rows) => `strategy:\n  matrix:\n    ${rows.join('\n    ')}`;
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
    [WORKFLOW, matrix('node: [20, 22]') + uses('${{ matrix.node }}'), [3]],
    [WORKFLOW, matrix('node-version:', '- 20.10', '# next', '- "22"', 'os: [26]'), [3], ' (20.10, 22)'],
    [WORKFLOW, matrix('version: [20]') + uses('${{ matrix.version }}.x'), [3], ' (20.x)'],
    [WORKFLOW, matrix('node-version: [20, 26]'), []],
    [WORKFLOW, matrix('node: [20]', 'include:', '- node: 22', '- node: 26'), []],
    [WORKFLOW, matrix('include:', '- os: linux', '  node: 22'), [5]],
    [WORKFLOW, matrix('node: [20, 26]', 'exclude:', '- os: mac', '  node: 20'), []],
    [WORKFLOW, matrix('node: [20, 26]', 'exclude:', '- node: 26'), [3]],
    [WORKFLOW, `env:\n  NODE_VERSION: 20${uses('${{ env.NODE_VERSION }}')}`, [2]],
    [WORKFLOW, `env: { V: 20 }${uses('${{ env.V }}')}\n    env: { V: 26 }`, []],
    [WORKFLOW, `env: { V: "\${{ env.V }}" }${uses('${{ env.V }}')}`, []],
    [WORKFLOW, `on:\n  workflow_call:\n    inputs:\n      v: { default: 20 }${uses('${{ inputs.v }}')}`, [4]],
    [WORKFLOW, 'a:\n  container: node:20-slim\nb:\n  container:\n    image: node:22\nc:\n  container: redis:7', [2, 5]],
    [WORKFLOW, `${matrix('v: [20, 26]')}\ncontainer: node:\${{ matrix.v }}`, []],
    [WORKFLOW, 'jobs: [unclosed', []],
    ['.github/actions/setup/action.yml', `name: setup${uses('20')}`, [3]],
    ['action.yaml', `inputs:\n  node:\n    default: '20'${uses('${{ inputs.node }}')}`, [3]],
    [
      '.gitlab-ci.yml',
      'image: node:20\ntest:\n  image:\n    name: node:22-alpine\n  script: !reference [a, b]',
      [1, 4],
    ],
    ['.gitlab-ci.yml', 'variables:\n  V: 20\n  OS: slim\ntest:\n  image: node:${V}-$OS', [2]],
    ['.gitlab-ci.yml', 'test:\n  image: node:$V\n  parallel:\n    matrix:\n      - V: [20, 26]', []],
    ['Dockerfile-dev', 'FROM node:20\nCOPY --from=node:22 /a /b', [1, 2]],
    ['Dockerfile', 'ARG V=20\nARG NODE_IMAGE="node:${V}-slim"\nFROM ${NODE_IMAGE} AS build', [3], ' (20)'],
    ['Dockerfile', 'FROM gcr.io/distroless/nodejs20-debian12:nonroot\nFROM gcr.io/distroless/nodejs:18', [1, 2]],
    ['Dockerfile', 'FROM public.ecr.aws/lambda/nodejs:20.2024.01.05\nFROM amazon/aws-lambda-nodejs:22', [1, 2]],
    ['Dockerfile', 'FROM prom/node-exporter:1.8.0\nFROM kindest/node:v1.27.3\nFROM localhost:5000/node', []],
    ['mise.toml', '[tools]\nnode = { version = "22", postinstall = "corepack enable" }', [2]],
    ['.config/mise/config.toml', '[tools.node]\nversion = "22"', [2]],
    ['.config/mise.toml', '[tools]\nnode = ["20", "22"]', [2]],
    ['.config/mise/conf.d/tools.toml', '[tools]\nnode = ["20", "26"]\n[env]\nnode = "20"', []],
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
