// The table of settings. The flags, `--help`, schema.json, `tswarn config`, inheritance between runs and the list of
// gates are all derived from it.

import type { InstallOptions } from './install-options.js';
import {
  COUNT,
  MAJOR,
  METHODS_OR_SWITCH,
  OUTPUT_PATH,
  oneOf,
  PATH_OR_NONE,
  SWITCH,
  type ValueType,
} from './value-types.js';

/**
 * The settings for which the highest-priority source wins. Rules and categories from all sources are combined instead.
 */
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
   * Which process uses the setting. `verdict` is for the one that decides at the end whether the run passed, which is its
   * main process or `tswarn report`. `children` is for every process of the command that was given the flag. By
   * default, it is the process that reads the setting.
   */
  readonly scope?: 'verdict' | 'children';
  /**
   * Set if the setting is a gate, which means that it can fail a run. A `warnings` gate checks the run's warnings. The
   * `rules` gate checks for filter rules that matched nothing, and fails only when it is set to `'error'`.
   */
  readonly gate?: 'warnings' | 'rules';
  /**
   * Set if it changes the baseline. A config file may not set it, since a baseline rewritten on every run accepts
   * anything.
   */
  readonly writesBaseline?: true;
  /** Set if it is not a gate, but still needs the warnings of all processes to be collected. */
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
    scope: 'children',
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
    help: 'write the baseline instead of checking it',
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
    type: OUTPUT_PATH,
    help: 'write the JSON report to this file, or "-" for stdout, or "none"',
    scope: 'verdict',
    needsRun: true,
  },
  console: {
    variable: 'TSWARN_CONSOLE',
    flag: 'console',
    type: METHODS_OR_SWITCH,
    default: false,
    help: 'treat console.warn and console.error as warnings, or the methods that you list, as in warn,error,log',
  },
  everyCall: {
    variable: 'TSWARN_EVERY_CALL',
    flag: 'every-call',
    type: SWITCH,
    default: false,
    help: 'report every line that calls a deprecated API, and not only the first',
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
    scope: 'children',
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

/** Whether any setting for which `test` is true has a value other than its default. */
export function hasAny(values: Values, test: (setting: Setting, value: unknown) => unknown): boolean {
  return KEYS.some(
    (key) =>
      ![undefined, false, SETTINGS[key].default].includes(values[key] as never) && test(SETTINGS[key], values[key]),
  );
}

export function hasGate(values: Values): boolean {
  return hasAny(values, ({ gate }, value) => gate === 'warnings' || (gate === 'rules' && value === 'error'));
}
