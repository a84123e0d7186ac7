// The public exports. The published types are generated from this file.

export type { ConsoleMethod } from '../base/runtime/console-method.js';
export {
  deprecatedCall,
  doesNotWarn,
  type Expected,
  type MatchOptions,
  type WarnsOptions,
  warns,
} from '../core/api/assertions.js';
export { catchWarnings, type RecorderOptions } from '../core/api/catch-warnings.js';
export { filterWarnings, resetWarnings, simpleFilter, withFilters } from '../core/api/filters.js';
export { recwarn, useFilters } from '../core/api/marks.js';
export { type BlockRecorder, type Recorded, type SearchOptions, WarningsRecorder } from '../core/api/recorder.js';
export { toWarning } from '../core/api/to-warning.js';
export { type WarnOptions, warn } from '../core/api/warn.js';
export type { Action, Rule, RuleObject } from '../core/rules/rule.js';
export { defineWarning } from '../core/warning/categories.js';
export * from '../core/warning/classes.js';
export type { Outcome, WarningEvent } from '../core/warning/outcome.js';
export type { Place } from '../core/warning/place.js';
export type { InstallOptions } from '../settings/install-options.js';
export { install } from './install.js';
