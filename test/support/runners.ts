// The four runners behind one face, so that one table of scenarios can drive them all.
import { join } from 'node:path';
import { installed, nodeBinary } from './installs';
import { MOCHA, Project, tool } from './project';

const API = 'catchWarnings, deprecatedCall, filterWarnings, recwarn, useFilters, warn, warns';
const HELPERS = 'const sleep = ((timer) => (ms) => new Promise((resolve) => timer(resolve, ms)))(setTimeout);';
const COMMON_JS = `const assert = require('node:assert'); const { ${API} } = require('tswarn'); ${HELPERS}`;

const fromJest = ({ stdout }) =>
  JSON.parse(stdout).testResults.flatMap((file) =>
    file.assertionResults.map(({ title, status, failureMessages }) => [
      title,
      status === 'failed' && failureMessages.join('\n'),
    ]),
  );

function mocha(name, ...flags) {
  return {
    prelude: `${COMMON_JS} const retried = (title, fn) => it(title, fn).retries(1);`,
    version: name,
    args: [...MOCHA, '--reporter', 'json', ...flags],
    results: ({ stdout }) =>
      JSON.parse(stdout).tests.map(({ title, err }) => [title, err.stack ?? err.message ?? false]),
  };
}

function mocha9(...flags) {
  const runner = mocha('mocha', ...flags);
  return { ...runner, args: runner.args.with(0, 'node_modules/mocha/bin/mocha') };
}

function vitest(...flags) {
  return {
    files: {
      'vitest.config.mjs':
        "import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: { globals: true } };",
    },
    prelude: [
      `import assert from 'node:assert'; import { createRequire } from 'node:module'; import { ${API} } from 'tswarn'; ${HELPERS}`,
      "import { describe, it, beforeAll as before, afterAll as after, beforeEach, afterEach, vi } from 'vitest';",
      'const require = createRequire(import.meta.url);',
      'const retried = (title, fn) => it(title, { retry: 1 }, fn); const useFakeTimers = () => vi.useFakeTimers();',
    ].join(' '),
    args: [
      tool('vitest', 'vitest.mjs'),
      'run',
      '--reporter',
      'json',
      '--outputFile',
      'results.json',
      '--maxWorkers',
      '2',
      ...flags,
    ],
    results: (_, project) => fromJest({ stdout: project.read('results.json') }),
  };
}

function jest(...flags) {
  return {
    files: { 'jest.config.js': "module.exports = { preset: 'tswarn', transform: {} };" },
    prelude: [
      `${COMMON_JS} const [before, after] = [beforeAll, afterAll];`,
      'const retried = (title, fn) => { jest.retryTimes(1); it(title, fn); }; const useFakeTimers = () => jest.useFakeTimers();',
    ].join(' '),
    args: [tool('jest', 'bin/jest.js'), '--json', '--no-cache', '--cacheDirectory', '.cache', ...flags],
    results: fromJest,
  };
}

const nodeTest = {
  prelude: [`${COMMON_JS} const { describe, it, before, after, beforeEach, afterEach } = require('node:test');`].join(
    ' ',
  ),
  args: ['--require', 'tswarn/node-test', '--test', '--test-reporter', 'tap'],
  results: ({ stdout }) =>
    [...stdout.matchAll(/^( *)(not )?ok \d+ - (.*?)(?: # SKIP.*)?\n\1 {2}---\n([\s\S]*?)^\1 {2}\.\.\.$/gm)]
      .filter((match) => !match[4].includes("type: 'suite'"))
      .map(([, , not, title, details]) => [title, not !== undefined && details]),
};

/** A version that is installed on demand, with what the fixtures need. `script` is its command, inside node_modules. */
function pinned(runner, specs, script, nodeVersion) {
  const parent = () => installed(...specs, 'sinon@21.1.2', 'depd@2.0.0');
  return {
    ...runner,
    parent,
    node: nodeVersion && (() => nodeBinary(nodeVersion)),
    get args() {
      return script === undefined ? runner.args : [join(parent(), 'node_modules', script), ...runner.args.slice(1)];
    },
  };
}

export const RUNNERS = {
  mocha: mocha('mocha'),
  'mocha --parallel': mocha('mocha', '--parallel', '--jobs', '2'),
  'mocha 10': mocha('mocha-10'),
  'mocha 11': mocha('mocha-11'),
  'mocha 10 --parallel': mocha('mocha-10', '--parallel', '--jobs', '2'),
  'node:test': nodeTest,
  Vitest: vitest(),
  'Vitest threads': vitest('--pool', 'threads', '--no-isolate'),
  'Vitest vmThreads': vitest('--pool', 'vmThreads'),
  Jest: jest('--maxWorkers', '2'),
  'Jest in band': jest('--runInBand'),

  'mocha 9': pinned(mocha9(), ['mocha@9.2.2']),
  'mocha 9 --parallel': pinned(mocha9('--parallel', '--jobs', '2'), ['mocha@9.2.2']),
  'Vitest 3': pinned(vitest(), ['vitest@3.2.7'], 'vitest/vitest.mjs'),
  'Vitest 3 threads': pinned(vitest('--pool', 'threads', '--no-isolate'), ['vitest@3.2.7'], 'vitest/vitest.mjs'),
  'Vitest 3 vmThreads': pinned(vitest('--pool', 'vmThreads'), ['vitest@3.2.7'], 'vitest/vitest.mjs'),
  'Vitest 2': pinned(vitest(), ['vitest@2.1.9'], 'vitest/vitest.mjs'),
  'Vitest 5': pinned(vitest(), ['vitest@5.1.2', 'vite@8.4.4', 'jsdom@26.1.0'], 'vitest/vitest.mjs', '24.24.0'),
  'Jest 29': pinned(jest('--maxWorkers', '2'), ['jest@29.7.0'], 'jest/bin/jest.js'),
  'Jest 29 in band': pinned(jest('--runInBand'), ['jest@29.7.0'], 'jest/bin/jest.js'),
  'Jest 30.2': pinned(jest('--runInBand'), ['jest@30.2.0'], 'jest/bin/jest.js'),
  'Jest 27': pinned(jest('--runInBand'), ['jest@27.5.1'], 'jest/bin/jest.js'),
  'Jest 28': pinned(jest('--runInBand'), ['jest@28.1.3'], 'jest/bin/jest.js'),
};

/**
 * A project with this runner set up. `files` is a folder of test/fixtures/runners, or a few short files. A short test
 * file gets the runner's prelude as its first line, so that line numbers agree between runners.
 */
export function projectFor(name, files) {
  const { prelude, files: own, version, parent } = RUNNERS[name];
  const project = new Project(own, { parent: parent?.() });
  if (typeof files === 'string') project.copy('runners/node_modules', 'node_modules').copy(`runners/${files}`);
  else {
    const withPrelude = ([file, lines]) => [file, file.includes('.test.') ? [prelude, ...lines] : lines];
    project.write(Object.fromEntries(Object.entries(files).map(withPrelude)));
  }
  return version === undefined ? project : project.installMocha(version, parent?.());
}

/** `failures` maps the title of each failed test to what the runner said of it, and `passes` lists the others. */
export async function runSuite(name, files, env = {}, flags = []) {
  const project = projectFor(name, files);
  const result = await project.start(RUNNERS[name].node?.() ?? process.execPath, [...RUNNERS[name].args, ...flags], {
    env,
  }).ended;
  try {
    const results = RUNNERS[name].results(result, project);
    return {
      ...result,
      project,
      count: results.length,
      passes: results.filter(([, failure]) => !failure).map(([title]) => title),
      failures: Object.fromEntries(results.filter(([, failure]) => failure)),
    };
  } catch (cause) {
    throw new Error(`The reporter's output is not valid:\n${result.all}`, { cause });
  }
}
