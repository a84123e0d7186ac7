import type { ConsoleMethod } from '../base/runtime/console-method.js';
import type { Rule } from '../core/rules/rule.js';
import type { Category, Warning } from '../core/warning/classes.js';

/** The settings of a config file. Given to `install()`, they beat the file and the environment. */
export interface InstallOptions {
  /** Rules, added to those from the file and the environment. */
  filters?: Rule | readonly Rule[] | undefined;
  /** A config file to read, or `'none'`. */
  config?: string | undefined;
  /** Capture nothing. */
  disable?: boolean | undefined;
  /** The parent of each type name, as for `defineWarning`. */
  categories?: Readonly<Record<string, Category>> | undefined;
  /** How a shown warning is printed. */
  format?: 'node' | 'pretty' | 'json' | undefined;
  /** Collect warnings, and print one summary at exit. */
  summary?: boolean | undefined;
  /** Fail above this many groups of warnings. */
  maxWarnings?: number | undefined;
  /** A file of accepted warnings. Any other fails the run. `'none'` turns off the config file's. */
  baseline?: string | undefined;
  /** Write that file from this run. */
  updateBaseline?: boolean | undefined;
  /** Remove from that file what no longer occurs. */
  pruneBaseline?: boolean | undefined;
  /** What to do about `ignore` rules that matched nothing. */
  unusedFilters?: 'ignore' | 'warn' | 'error' | undefined;
  /** Let the gates pass on a run in which tswarn may have missed warnings. */
  allowIncomplete?: boolean | undefined;
  /** A file to write the JSON report to. */
  report?: string | undefined;
  /** Take `console.warn` and `console.error` for warnings, or the methods that are named. */
  console?: boolean | ConsoleMethod | readonly ConsoleMethod[] | undefined;
  /** Report each calling line of what would warn only once. */
  everyCall?: boolean | undefined;
  /** Also report what will warn or stop working by this major version of Node, and fail on the latter. */
  targetNode?: number | undefined;
  /** Say where leaked listeners and file handles were made. */
  traceResources?: boolean | undefined;
  /** Called with each shown warning, in place of printing it. */
  show?: ((warning: Warning) => void) | undefined;
}
