import assert from 'node:assert/strict';
import { join } from 'node:path';
import { installed } from '../support/installs';
import { read } from '../support/pages';
import { assertOutcome, lineOf, Project } from '../support/project';

const LIBRARIES = [
  'vue@3.5.13',
  '@testing-library/react@16.3.0',
  '@testing-library/dom@10.4.1',
  '@vue/test-utils@2.4.6',
];
const RUNNERS = ['jest@30.5.2', 'jest-environment-jsdom@30.2.0', 'vitest@4.1.12', 'jsdom@26.1.0', ...LIBRARIES];
const CONFIGS = {
  'jest.config.js':
    "module.exports = { preset: 'tswarn', testEnvironment: 'jsdom', testEnvironmentOptions: { customExportConditions: ['node'] } };",
  'vitest.config.mjs':
    "import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: { environment: 'jsdom', globals: true } };",
};
const COMMANDS = { Jest: ['jest/bin/jest.js', '-i', '--no-cache'], Vitest: ['vitest/vitest.mjs', 'run'] };

async function runUnder(runner, project, parent, env) {
  const [script, ...args] = COMMANDS[runner];
  const result = await project.write(CONFIGS).node([join(parent, 'node_modules', script), ...args], {
    env: { TSWARN_CONSOLE: '1', TSWARN_REPORT: 'r.json', NO_COLOR: '1', ...env },
  });
  return { ...result, entries: project.json('r.json').warnings.filter(({ name }) => name.startsWith('Console')) };
}

for (const runner of Object.keys(COMMANDS)) {
  for (const version of ['18.3.1', '19.2.0']) {
    describe(`React ${version} under ${runner} with jsdom`, () => {
      let project;
      let result;
      before(async () => {
        const parent = installed(`react@${version}`, `react-dom@${version}`, ...RUNNERS);
        project = Project.from('console/react', {}, { parent });
        result = await runUnder(runner, project, parent, { TSWARN_FILTERS: 'error::ConsoleError' });
      });

      it('fails the two guilty tests, and still renders', () => {
        assert.match(result.all, /2 failed(,| \|) 1 passed/);
        assert.doesNotMatch(result.all, /toContain\(expected|to contain/);
      });

      it('names React as the emitting package, and the line to change as far as React tells', () => {
        const prop = result.entries.find(({ message }) => message.includes('Invalid DOM property'));
        const expected = version.startsWith('19')
          ? project.placeOf('view.js', "class: 'box'")
          : project.placeOf('a.test.js', 'createRoot(container)');
        assert.equal(prop.package, 'react-dom');
        assert.deepEqual(lineOf(prop.blame), expected);
        assert.equal(
          lineOf(result.entries.find(({ message }) => message.includes('"key"')).blame),
          project.placeOf('view.js', version.startsWith('19') ? "h('li'" : '  h('),
        );
      });
    });
  }

  for (const version of ['18.3.1', '19.2.0']) {
    it(`React ${version} through Testing Library under ${runner} has each component as a group, on its own line`, async () => {
      const parent = installed(`react@${version}`, `react-dom@${version}`, ...RUNNERS);
      const project = Project.from('console/testing-library', {}, { parent });
      const { entries } = await runUnder(runner, project, parent);
      assert.deepEqual(
        entries.map(({ blame }) => lineOf(blame)),
        ['Box', 'Label'].map((name) => project.placeOf('components.js', `function ${name}`)),
      );
      for (const { stableMessage } of entries) assert.match(stableMessage, /\(in \w+\)$/);
    });
  }

  it(`Vue through test-utils under ${runner} is blamed on the line that mounts, for each component`, async () => {
    const parent = installed('react@19.2.0', 'react-dom@19.2.0', ...RUNNERS);
    const test = [
      "const { mount } = require('@vue/test-utils');",
      "const show = (name) => mount({ name, props: { size: { required: true } }, render: () => 'a' });",
      "it('mounts', () => { show('Old'); show('New'); });",
    ];
    const { entries } = await runUnder(runner, new Project({ 'a.test.js': test }, { parent }), parent);
    assert.deepEqual(
      entries.map(({ blame }) => lineOf(blame)),
      ['a.test.js:2', 'a.test.js:2'],
    );
  });

  describe(`Vue under ${runner} with jsdom`, () => {
    it('has its warning blamed on the test, with the trace as the detail', async () => {
      const parent = installed('react@19.2.0', 'react-dom@19.2.0', ...RUNNERS);
      const test = [
        "const { createApp } = require('vue');",
        "it('mounts', () => { createApp({ props: { size: { required: true } }, render: () => 'a' }).mount(document.body); });",
      ];
      const [entry] = (await runUnder(runner, new Project({ 'a.test.js': test }, { parent }), parent)).entries;
      assert.equal(entry.message, '[Vue warn]: Missing required prop: "size"');
      assert.equal(entry.detail.trim(), 'at <App>');
      assert.equal(entry.package, '@vue/runtime-core');
      assert.equal(lineOf(entry.blame), 'a.test.js:2');
    });
  });
}

describe('React 19 on a server, under tsx', () => {
  it('has the line where the element was written as the blame', async () => {
    const parent = installed('react@19.2.0', 'react-dom@19.2.0', ...RUNNERS);
    const app = [
      "import { createElement } from 'react';",
      "import { renderToString } from 'react-dom/server';",
      'interface Props {}',
      "const Box = (_: Props) => createElement('div', { class: 'box' });",
      'renderToString(createElement(Box));',
    ];
    const project = new Project({ 'app.ts': app }, { parent });
    await project.node(['--require', 'tswarn/register', '--require', require.resolve('tsx/cjs'), 'app.ts'], {
      env: { TSWARN_CONSOLE: '1', TSWARN_REPORT: 'r.json' },
    });
    assert.equal(lineOf(project.json('r.json').warnings.find(({ name }) => name === 'ConsoleError').blame), 'app.ts:4');
  });
});

describe('the first example on the console', () => {
  it('silences real jsdom, and fails for any other error', async () => {
    const parent = installed('react@19.2.0', 'react-dom@19.2.0', ...RUNNERS);
    const [, settings] = /```toml\n(.*?)```/s.exec(read('docs/console.md'));
    const app = [
      "new (require('jsdom').JSDOM)('').window.alert('hi');",
      "if (process.argv[2]) console.error('other');",
    ];
    const project = new Project({ 'tswarn.toml': settings, 'app.js': app }, { parent });
    assertOutcome(await project.preloaded(['app.js']), 0, /^$/);
    assertOutcome(await project.preloaded(['app.js', 'too']), 1, /other/);
  });
});
