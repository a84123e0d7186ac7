import { lstatSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { writeStderr } from '../base/runtime/output.js';
import { workingDirectory } from '../base/runtime/root.js';
import { shellWord } from '../base/text/escape.js';
import { printable } from '../base/text/printable.js';
import { reasonOf, usageError } from '../base/text/usage-error.js';
import { withCommandRun } from '../run/command/command-run.js';
import { formatSummary } from '../run/report/formats/text.js';
import type { RunResults } from '../run/run-results.js';
import { nearestConfigPath } from '../settings/config-file.js';
import { flagLayer } from '../settings/layers.js';
import { readSettings } from '../settings/read-settings.js';
import { findTop, managerNameIn } from '../upgrade/updates/package-managers.js';
import { type Command, type CommandLine, STARTERS } from './command.js';
import { commandOf, endingOf } from './run.js';
import { settingsIfEnabled, VERBOSE_FLAG } from './setting-flags.js';

const CONFIG_NAME = 'tswarn.toml';
const BASELINE_NAME = 'warnings.json';

const CONFIG = `# Rules hold everywhere, production included. Each is action:message:category:module.
filters = [
  # "ignore::DEP0040",                  # one of Node's codes
  # "ignore::DEP0169:request",          # that code, only in one package
  # "ignore:the cache is cold",         # by the start of the text
]

# These hold only under the tswarn command and the test adapters.
[test]
baseline = "${BASELINE_NAME}"   # fail on any warning that this file does not accept
everyCall = true             # see each line that uses a deprecated API, and not just the first
# filters = ["error::DeprecationWarning:@app"]   # throw where your own code causes a deprecation
`;

const JEST = [
  'Jest',
  "preset: 'tswarn' in its config. If that has a preset or projects, wrap it in withTswarn() from 'tswarn/jest'",
] as const;
/** By the package whose script runs the tests: the runner's name, and the line that adds its adapter. */
const ADAPTERS: Readonly<Record<string, readonly [name: string, setUp: string]>> = {
  mocha: ['mocha', 'mocha --require tswarn/mocha'],
  'node:test': ['node:test', 'node --require tswarn/node-test --test'],
  vitest: ['Vitest', "plugins: [tswarn()] in its config, with import { tswarn } from 'tswarn/vitest'"],
  jest: JEST,
  'jest-cli': JEST,
};

export const init: Command = {
  name: 'init',
  summary: "run the tests, accept today's warnings in a baseline, and write a config that fails on new ones",
  operands: 'command',
  isCommandOptional: true,
  flags: VERBOSE_FLAG,
  examples: ['tswarn init', 'tswarn init -- npm run test:ci'],
  execute,
};

async function execute(line: CommandLine): Promise<number> {
  const { root } = settingsIfEnabled({ config: 'none' });
  const [config, baseline] = [join(root, CONFIG_NAME), join(root, BASELINE_NAME)];
  const manager = managerNameIn(findTop(root));
  const operands = line.operands.length > 0 ? line.operands : [manager, 'test'];
  const step = (...flags: string[]): string =>
    printable([STARTERS[manager] ?? 'npx', 'tswarn run', ...flags, '--', ...operands.map(shellWord)].join(' '));
  checkNothingExists(nearestConfigPath(workingDirectory()), baseline, step('--update-baseline'));

  const values = { config: 'none', disable: false, report: 'none', everyCall: true, baseline, updateBaseline: true };
  // An incomplete run still writes no baseline. This only drops the advice to use a flag that init does not have.
  const settings = readSettings('command', flagLayer({ ...values, allowIncomplete: true }));
  return withCommandRun(settings, async (run) => {
    // With its output read through pipes and no terminal on stdin, a runner does not go into watch mode.
    const { code, hasStarted } = await run.start(commandOf(init, { ...line, operands }), {
      needsAll: true,
      asksForTools: true,
    });
    if (!hasStarted) return code;
    const adapterAdvice = describeAdapters(run.results());
    const isWritten = run.conclude({
      ...endingOf(init, line),
      // No summary is needed on success, because the baseline gate lists what it has accepted.
      present: (groups, { report, look }) => (report.failed ? formatSummary([{ groups }], root, look) : ''),
    });
    if (!isWritten) {
      writeStderr('tswarn: nothing was written. Make the command pass, or name another: tswarn init -- <command>\n');
      return code || 1;
    }
    writeConfig(config);
    const names = [config, baseline].map((path) => printable(relative(workingDirectory(), path)));
    const paragraphs = [
      `Wrote ${names.join(' and ')}. Commit both.`,
      ...adapterAdvice,
      `In CI, this step fails on a new warning:\n  ${step()}`,
    ];
    writeStderr(`\n${paragraphs.join('\n\n')}\n`);
    return 0;
  });
}

function checkNothingExists(config: string | undefined, baseline: string, update: string): void {
  const keys = `baseline = "${BASELINE_NAME}" and everyCall = true`;
  if (config !== undefined) {
    const fix = `Add a "test" table to it, with ${keys}. Then write the baseline: ${update}`;
    throw usageError(`${config} exists already`, 'init edits no existing config.', fix);
  }
  if (lstatSync(baseline, { throwIfNoEntry: false }) === undefined) return;
  const fix = `If it is a baseline, create ${CONFIG_NAME} with a [test] table that has ${keys}. If not, rename it.`;
  throw usageError(`${baseline} exists already`, 'init replaces no file.', fix);
}

function describeAdapters({ tools, facts }: RunResults): string[] {
  if (facts.has('has adapter')) return [];
  const seen = new Set(Object.entries(ADAPTERS).flatMap(([tool, adapter]) => (tools.has(tool) ? [adapter] : [])));
  if (seen.size === 0) return ['tswarn saw no test runner that it has an adapter for. The gate works without one.'];
  return [...seen].map(
    ([name, setUp]) => `To see which test causes each warning, add the adapter for ${name}:\n  ${setUp}`,
  );
}

function writeConfig(path: string): void {
  try {
    // The command may have created this file meanwhile.
    writeFileSync(path, CONFIG, { flag: 'wx' });
  } catch (error) {
    throw usageError(`cannot write ${path}`, reasonOf(error), `Remove ${BASELINE_NAME}, and run init again.`);
  }
}
