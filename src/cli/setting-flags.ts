import type { BaselineChange } from '../gates/gate.js';
import { flagLayer } from '../settings/layers.js';
import { readSettings, type Settings } from '../settings/read-settings.js';
import { shellWord } from '../text/shell.js';
import type { CommandLine, Flag } from './command.js';

export const CONFIG_FLAG: Record<string, Flag> = {
  config: { value: 'file', help: 'use this config file, or "none"' },
};

export const RULE_FLAGS: Record<string, Flag> = {
  filter: { short: 'W', value: 'rule', multiple: true, help: 'add a rule: action:message:category:module:lineno' },
  ...CONFIG_FLAG,
};

export const GATE_FLAGS: Record<string, Flag> = {
  'max-warnings': { value: 'count', help: 'fail above this many groups of warnings' },
  baseline: { value: 'file', help: 'fail on any warning that this file does not accept, or "none"' },
  'update-baseline': { help: 'write the baseline instead' },
  'prune-baseline': { help: 'also remove from the baseline what no longer occurs' },
  'unused-filters': { value: 'mode', help: 'ignore, warn or error on ignore rules that match nothing' },
  'target-node': { value: 'major', help: 'fail on calls that stop working by this version of Node' },
  'allow-incomplete': { help: 'let the gates pass although tswarn may have missed warnings' },
  report: { value: 'file', help: 'write the JSON report' },
};

export const VERBOSE_FLAG: Record<string, Flag> = {
  verbose: { help: 'list every text and every test, however many' },
};

export const RUN_FLAGS: Record<string, Flag> = {
  ...RULE_FLAGS,
  ...GATE_FLAGS,
  format: { value: 'name', help: 'also print each warning as it happens: node, pretty or json' },
  'no-summary': { help: 'leave the summary out' },
  console: {
    choices: ['warn', 'error'],
    help: 'take console.warn and console.error for warnings, or with =warn or =error just one',
  },
  'every-call': { help: 'report each calling line of what would warn only once' },
  'trace-resources': { help: 'say where leaked listeners and file handles were made' },
  ...VERBOSE_FLAG,
};

export function settingsFrom(flags: CommandLine['flags']): Settings {
  return readSettings(
    'command',
    flagLayer({
      filters: flags.filter,
      config: flags.config,
      format: flags.format,
      summary: flags['no-summary'] ? false : undefined,
      maxWarnings: flags['max-warnings'],
      baseline: flags.baseline,
      updateBaseline: flags['update-baseline'],
      pruneBaseline: flags['prune-baseline'],
      unusedFilters: flags['unused-filters'],
      allowIncomplete: flags['allow-incomplete'],
      report: flags.report,
      console: flags.console,
      everyCall: flags['every-call'],
      targetNode: flags['target-node'],
      traceResources: flags['trace-resources'],
    }),
  );
}

/** The same command line with a flag for the baseline, ready to paste into a shell. */
export function repeatWith(name: string, { words, operands }: CommandLine): (change: BaselineChange) => string {
  const isOwnFlag = (word: string, index: number): boolean =>
    /^--(update|prune)-baseline$/.test(word) && (name === 'report' || index < words.length - operands.length);
  const rest = words.filter((word, index) => !isOwnFlag(word, index)).map(shellWord);
  return (change) => ['tswarn', name, `--${change}-baseline`, ...rest].join(' ');
}
