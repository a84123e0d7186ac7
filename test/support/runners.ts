// The four runners behind one face, so that one table of scenarios can drive them all.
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
};

/**
 * A project with this runner set up. `files` is a folder of test/fixtures/runners, or a few short files. A short test
 * file gets the runner's prelude as its first line, so that line numbers agree between runners.
 */
export function projectFor(name, files) {
  const { prelude, files: own, version } = RUNNERS[name];
  const project = new Project(own);
  if (typeof files === 'string') project.copy('runners/node_modules', 'node_modules').copy(`runners/${files}`);
  else {
    const withPrelude = ([file, lines]) => [file, file.includes('.test.') ? [prelude, ...lines] : lines];
    project.write(Object.fromEntries(Object.entries(files).map(withPrelude)));
  }
  return version === undefined ? project : project.installMocha(version);
}

/** `failures` maps the title of each failed test to what the runner said of it, and `passes` lists the others. */
export async function runSuite(name, files, env = {}, flags = []) {
  const project = projectFor(name, files);
  const result = await project.node([...RUNNERS[name].args, ...flags], { env });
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
