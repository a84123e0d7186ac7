// The public exports. The published types are generated from this file.

export {
  deprecatedCall,
  doesNotWarn,
  type Expected,
  type MatchOptions,
  type WarnsOptions,
  warns,
} from '../api/assertions.js';
export { catchWarnings, type RecorderOptions } from '../api/catch-warnings.js';
export { filterWarnings, resetWarnings, simpleFilter, withFilters } from '../api/filters.js';
export { type BlockRecorder, type Recorded, type SearchOptions, WarningsRecorder } from '../api/recorder.js';
export { toWarning } from '../api/to-warning.js';
export { type WarnOptions, warn } from '../api/warn.js';
export type { Action, Rule, RuleObject } from '../rules/rule.js';
export type { InstallOptions } from '../settings/install-options.js';
export { install } from '../startup/install.js';
export { recwarn, useFilters } from '../test-lifecycle/marks.js';
export { defineWarning } from '../warning/categories.js';
export * from '../warning/classes.js';
export type { Outcome, WarningEvent } from '../warning/outcome.js';
export type { Place } from '../warning/place.js';
