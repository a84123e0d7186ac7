import type { Rule } from '../rules/rule.js';
import type { Category, Warning } from '../warning/classes.js';

/** The settings of a config file. Given to `install()`, they beat the file and the environment. */
export interface InstallOptions {
  /** Rules, added to those from the file and the environment. */
  filters?: Rule | readonly Rule[];
  /** A config file to read, or `'none'`. */
  config?: string;
  /** Capture nothing. */
  disable?: boolean;
  /** The parent of each type name, as for `defineWarning`. */
  categories?: Readonly<Record<string, Category>>;
  /** How a shown warning is printed. */
  format?: 'node' | 'pretty' | 'json';
  /** Collect warnings, and print one summary at exit. */
  summary?: boolean;
  /** Fail above this many groups of warnings. */
  maxWarnings?: number;
  /** A file of accepted warnings. Any other fails the run. */
  baseline?: string;
  /** Write that file from this run. */
  updateBaseline?: boolean;
  /** What to do about `ignore` rules that matched nothing. */
  unusedFilters?: 'ignore' | 'warn' | 'error';
  /** Let the gates pass on a run in which tswarn may have missed warnings. */
  allowIncomplete?: boolean;
  /** A file to write the JSON report to. */
  report?: string;
  /** Say where leaked listeners and file handles were made. */
  traceResources?: boolean;
  /** Called with each shown warning, in place of printing it. */
  show?: (warning: Warning) => void;
}
