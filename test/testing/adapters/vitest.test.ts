import assert from 'node:assert/strict';
import { itIsWatched } from '../../support/gate';
import { assertCode, Project, printed, summaryOf, tool } from '../../support/project';
import { runSuite } from '../../support/runners';
import { describeScenarios } from './scenarios/all';
import { itRetriesAfresh, itWatches } from './scenarios/rounds';

describeScenarios('Vitest', 'Vitest threads', 'Vitest vmThreads');

describe('the Vitest plugin', () => {
  itRetriesAfresh('Vitest');

  it('maps TypeScript, and survives fake timers that stay on, skips and using', async () => {
    const file = [
      'interface Filler {',
      '}',
      "it('fakes', (): void => { useFakeTimers(); warn('faked'); });",
      "it('skips', ({ skip }) => { warns(() => skip()); });",
      "it('uses a block', () => { using record = warns('UserWarning'); warn('taken'); });",
    ];
    const result = await runSuite('Vitest vmThreads', { 'test/a.test.ts': file });
    assertCode(result, 0);
    assert.match(summaryOf(result), /test\/a\.test\.ts:4: UserWarning: faked\n.*\n\n1 warning in/);
  });

  it("covers the user's own setup files", async () => {
    const result = await runSuite('Vitest', {
      'vitest.config.mjs':
        "import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: { setupFiles: 'setup.mjs' } };",
      'setup.mjs': "import { useFilters } from 'tswarn'; useFilters('ignore:hidden'); process.emitWarning('in setup');",
      'test/a.test.js': [
        "it('warns', () => { warn('hidden'); });",
        "it.fails('fails', () => { useFilters('error'); warn('x'); });",
      ],
    });
    assertCode(result, 0);
    assert.match(summaryOf(result), /setup\.mjs:1: Warning: in setup.*1 warning in/s);
  });

  for (const isolate of [true, false]) {
    it(`owns each test without Vite's module runner, with isolate: ${isolate}`, async () => {
      const test = JSON.stringify({
        isolate,
        fileParallelism: false,
        experimental: { viteModuleRunner: false, nodeLoader: false },
      });
      const result = await runSuite('Vitest', {
        'vitest.config.mjs': `import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: ${test} };`,
        'a.test.mjs': ["it('a', () => { warn('first'); });"],
        'b.test.mjs': ["it('b', ({ expect }) => { expect(() => warn('taken')).toWarn(); warn('second'); });"],
      });
      assertCode(result, 0);
      assert.match(summaryOf(result), /a\.test\.mjs > a\n.*first.*b\.test\.mjs > b\n.*second.*2 warnings in/s);
    });
  }

  it('changes nothing for vite dev', async () => {
    const resolve = (plugins) =>
      `(await resolveConfig({ configFile: false, plugins: ${plugins} }, 'serve')).server.fs.allow`;
    const app = [
      "import { resolveConfig } from 'vite'; import { tswarn } from 'tswarn/vitest';",
      `console.log(JSON.stringify([${resolve('[]')}, ${resolve('[tswarn()]')}]));`,
    ];
    const [without, withPlugin] = printed(await new Project({ 'app.mjs': app }).node(['app.mjs']));
    assert.deepEqual(withPlugin, without);
  });

  itWatches('Vitest', [tool('vitest', 'vitest.mjs'), '--watch']);
});

describe('a gate on Vitest', () => {
  const config = (test) =>
    `import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: ${test} };`;
  const GATE = { TSWARN_MAX_WARNINGS: '0' };

  for (const name of ['Vitest', 'Vitest threads']) {
    itIsWatched(`from a test environment as it loads under ${name}`, (line) =>
      runSuite(
        name,
        {
          'vitest.config.mjs': config("{ environment: './environment.mjs' }"),
          'environment.mjs': [
            line,
            "export default { name: 'own', viteEnvironment: 'ssr', setup: () => ({ teardown() {} }) };",
          ],
          'test/a.test.js': ["it('is empty', () => {});"],
        },
        GATE,
      ),
    );
  }

  itIsWatched('in a project with a config file that lacks the plugin', (line) =>
    runSuite(
      'Vitest',
      {
        'vitest.config.mjs': config("{ projects: ['one'] }"),
        'one/vitest.config.mjs': 'export default {};',
        'one/a.test.js': [`it('may warn', () => { ${line} });`],
      },
      GATE,
    ),
  );

  it('reaches the tests of an inline project that does not extend the config', async () => {
    const files = {
      'vitest.config.mjs': config("{ projects: [{ test: { name: 'one' } }] }"),
      'test/a.test.js': ["it('guilty', () => { try { warn('x'); } catch {} });"],
    };
    assert.deepEqual(Object.keys((await runSuite('Vitest', files, { TSWARN_FILTERS: 'error' })).failures), ['guilty']);
  });
});
