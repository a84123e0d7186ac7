// Every setting, once. The flags, `--help`, schema.json, `tswarn config`, what nested runs inherit and what counts as
// a gate all come from here.

import type { InstallOptions } from './install-options.js';
import { COUNT, MAJOR, METHODS_OR_SWITCH, oneOf, PATH, PATH_OR_NONE, SWITCH, type ValueType } from './value-types.js';

/** The settings of which the strongest source wins. Rules and categories add up instead. */
export type Values = Omit<InstallOptions, 'filters' | 'config' | 'categories' | 'show'>;
export type Key = keyof Values;

export interface Setting<Value = unknown> {
  readonly variable: string;
  /** Without its dashes. One that starts with `no-` turns the setting off. */
  readonly flag?: string;
  readonly type: ValueType<Value>;
  /** What holds while it is not set. */
  readonly default?: Value;
  readonly help: string;
  /**
   * Who acts on it. `verdict`: only the owner of a run, when it concludes, and `tswarn report`. `members`: every process
   * beneath the command that is given its flag. Otherwise the process that reads it, and the sources of its run.
   */
  readonly scope?: 'verdict' | 'members';
  /** Makes it a gate, which fails a run for the warnings that it has seen, or with the value `'error'` for its rules. */
  readonly gate?: 'warnings' | 'rules';
  /** Whether it changes the baseline. A baseline that did so on every run would accept anything, so no file may ask for it. */
  readonly writesBaseline?: true;
  /** Whether warnings have to be counted for it, although it is no gate. */
  readonly needsRun?: true;
}

export const SETTINGS: { readonly [Name in Key]-?: Setting<Values[Name]> } = {
  disable: { variable: 'TSWARN_DISABLE', type: SWITCH, default: false, help: 'capture nothing' },
  format: {
    variable: 'TSWARN_FORMAT',
    flag: 'format',
    type: oneOf('name', ['node', 'pretty', 'json']),
    default: 'node',
    help: 'print each warning as it happens, as node, pretty or json',
    scope: 'members',
  },
  summary: {
    variable: 'TSWARN_SUMMARY',
    flag: 'no-summary',
    type: SWITCH,
    help: 'print one summary at the end',
    needsRun: true,
  },
  maxWarnings: {
    variable: 'TSWARN_MAX_WARNINGS',
    flag: 'max-warnings',
    type: COUNT,
    help: 'fail above this many groups of warnings',
    scope: 'verdict',
    gate: 'warnings',
  },
  baseline: {
    variable: 'TSWARN_BASELINE',
    flag: 'baseline',
    type: PATH_OR_NONE,
    help: 'fail on any warning that this file does not accept, or "none"',
    scope: 'verdict',
    gate: 'warnings',
  },
  updateBaseline: {
    variable: 'TSWARN_UPDATE_BASELINE',
    flag: 'update-baseline',
    type: SWITCH,
    default: false,
    help: 'write the baseline instead',
    scope: 'verdict',
    writesBaseline: true,
  },
  pruneBaseline: {
    variable: 'TSWARN_PRUNE_BASELINE',
    flag: 'prune-baseline',
    type: SWITCH,
    default: false,
    help: 'also remove from the baseline what no longer occurs',
    scope: 'verdict',
    writesBaseline: true,
  },
  unusedFilters: {
    variable: 'TSWARN_UNUSED_FILTERS',
    flag: 'unused-filters',
    type: oneOf('mode', ['ignore', 'warn', 'error']),
    default: 'ignore',
    help: 'ignore, warn or error on ignore rules that match nothing',
    scope: 'verdict',
    gate: 'rules',
  },
  allowIncomplete: {
    variable: 'TSWARN_ALLOW_INCOMPLETE',
    flag: 'allow-incomplete',
    type: SWITCH,
    default: false,
    help: 'let the gates pass although tswarn may have missed warnings',
    scope: 'verdict',
  },
  report: {
    variable: 'TSWARN_REPORT',
    flag: 'report',
    type: PATH,
    help: 'write the JSON report to this file',
    scope: 'verdict',
    needsRun: true,
  },
  console: {
    variable: 'TSWARN_CONSOLE',
    flag: 'console',
    type: METHODS_OR_SWITCH,
    default: false,
    help: 'take console.warn and console.error for warnings, or the methods that follow, as in warn,error,log',
  },
  everyCall: {
    variable: 'TSWARN_EVERY_CALL',
    flag: 'every-call',
    type: SWITCH,
    default: false,
    help: 'report each calling line of what would warn only once',
  },
  targetNode: {
    variable: 'TSWARN_TARGET_NODE',
    flag: 'target-node',
    type: MAJOR,
    help: 'fail on calls that stop working by this version of Node',
    scope: 'verdict',
    gate: 'warnings',
  },
  traceResources: {
    variable: 'TSWARN_TRACE_RESOURCES',
    flag: 'trace-resources',
    type: SWITCH,
    default: false,
    help: 'say where leaked listeners and file handles were made',
    scope: 'members',
  },
};

export function keysWhere(test: (setting: Setting) => unknown = () => true): Key[] {
  return (Object.keys(SETTINGS) as Key[]).filter((key) => test(SETTINGS[key]));
}

export const KEYS: readonly Key[] = keysWhere();
export const FILE_KEYS: readonly string[] = [
  'filters',
  'categories',
  ...keysWhere((setting) => !setting.writesBaseline),
];

/** Whether any setting that passes the test asks for more than its default. */
export function hasAny(values: Values, test: (setting: Setting, value: unknown) => unknown): boolean {
  return KEYS.some(
    (key) =>
      ![undefined, false, SETTINGS[key].default].includes(values[key] as never) && test(SETTINGS[key], values[key]),
  );
}

export function hasGate(values: Values): boolean {
  return hasAny(values, ({ gate }, value) => gate === 'warnings' || (gate === 'rules' && value === 'error'));
}
