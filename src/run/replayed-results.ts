// A test runner can report saved results without running the tests. Their warnings are then missing from the run.

import { packageOfScript } from '../base/packages/tool.js';
import { attempt } from '../base/runtime/debug.js';
import { flagValues, wordsAtLoad } from '../base/runtime/node-flags.js';
import { readText } from '../base/runtime/root.js';

const MERGE_OWN_REPORTS = 'Give each shard a tswarn report, and gate those with tswarn report.';

/** If this process is a test runner that replays saved results, returns why that makes the run incomplete. */
export function replayCause(): string | undefined {
  const args = process.argv.slice(2);
  const isRunner = (...names: string[]): boolean => names.includes(packageOfScript(process.argv[1])?.name ?? '');
  if (args.some((word) => /^--merge-?reports(=|$)/i.test(word)) && isRunner('vitest'))
    return `vitest --merge-reports replays saved results, and runs no test. ${MERGE_OWN_REPORTS}`;
  if (args[0] === 'merge-reports' && isRunner('playwright', '@playwright/test'))
    return `playwright merge-reports replays saved results, and runs no test. ${MERGE_OWN_REPORTS}`;

  const stateFile = flagValues(wordsAtLoad(), ['--test-rerun-failures']).at(-1);
  if (stateFile !== undefined && hasPassedTests(stateFile))
    return `node --test-rerun-failures skips the tests that ${stateFile} lists as passed. Remove that file, so that all tests run.`;
  return undefined;
}

/** node:test stores one object for each attempt, with a key for each test that has passed. */
function hasPassedTests(stateFile: string): boolean {
  const check = (): boolean => JSON.parse(readText(stateFile)).some((tests: object) => Object.keys(tests).length > 0);
  return attempt(`read ${stateFile}`, check) === true;
}
