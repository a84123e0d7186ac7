// The public exports. The published types are generated from this file.
export { type WarnOptions, warn } from './intercept/warn.js';
export { deprecatedCall, doesNotWarn, type MatchOptions, type WarnsOptions, warns } from './record/assertions.js';
export { catchWarnings, type RecorderOptions } from './record/catch-warnings.js';
export { WarningsRecorder } from './record/recorder.js';
export type { Action, Rule, RuleObject } from './rules/rule.js';
export { recwarn, useFilters } from './runners/marks.js';
export type { Outcome, WarningEvent } from './scope/event.js';
export { filterWarnings, resetWarnings, simpleFilter, withFilters } from './scope/filters.js';
export type { InstallOptions } from './settings/options.js';
export { install } from './startup/install.js';
export { defineWarning } from './warning/categories.js';
export * from './warning/classes.js';
export type { Place } from './warning/place.js';
export { toWarning } from './warning/to-warning.js';
