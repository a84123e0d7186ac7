import type { ConsoleMethod } from '../base/runtime/console-method.js';
import type { Rule } from '../core/rules/rule.js';
import type { Category, Warning } from '../core/warning/classes.js';

/** The settings of a config file. Given to `install()`, they beat the file and the environment. */
export interface InstallOptions {
  /** Rules, added to those from the file and the environment. Defaults to none. */
  filters?: Rule | readonly Rule[] | undefined;
  /** A config file to read, or `'none'`. Defaults to the nearest config file. */
  config?: string | undefined;
  /** Capture nothing. Defaults to false. */
  disable?: boolean | undefined;
  /** The parent of each type name, as for `defineWarning`. Defaults to none. */
  categories?: Readonly<Record<string, Category>> | undefined;
  /** How a shown warning is printed. Defaults to `'node'`. */
  format?: 'node' | 'pretty' | 'json' | undefined;
  /** Collect warnings, and print one summary at exit. Defaults to false outside a test run. */
  summary?: boolean | undefined;
  /** Fail above this many groups of warnings. Defaults to no limit. */
  maxWarnings?: number | undefined;
  /** A file of accepted warnings. Any other fails the run. `'none'` turns off the config file's. Defaults to none. */
  baseline?: string | undefined;
  /** Write that file from this run. Defaults to false. */
  updateBaseline?: boolean | undefined;
  /** Remove from that file what no longer occurs. Defaults to false. */
  pruneBaseline?: boolean | undefined;
  /** What to do about `ignore` rules that matched nothing. Defaults to `'ignore'`. */
  unusedFilters?: 'ignore' | 'warn' | 'error' | undefined;
  /** Let the gates pass on a run in which tswarn may have missed warnings. Defaults to false. */
  allowIncomplete?: boolean | undefined;
  /** A file to write the JSON report to, `'-'` for stdout, or `'none'`. It replaces only an earlier report. Defaults to none. */
  report?: string | undefined;
  /** Treat `console.warn` and `console.error` as warnings, or the methods that you list. Defaults to false. */
  console?: boolean | ConsoleMethod | readonly ConsoleMethod[] | undefined;
  /** Report every line that calls a deprecated API, and not only the first. Defaults to false. */
  everyCall?: boolean | undefined;
  /** Also report what will warn or stop working by this major version of Node, and fail on the latter. Defaults to none. */
  targetNode?: number | undefined;
  /** Say where leaked listeners and file handles were made. Defaults to false. */
  traceResources?: boolean | undefined;
  /** Called with each shown warning, in place of printing it. Defaults to printing it. */
  show?: ((warning: Warning) => void) | undefined;
}
