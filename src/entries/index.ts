// The names of api.ts, taken from the core that this thread shares rather than from this copy's files.

import { isOlderCore, olderCopy, sharedCore } from '../base/runtime/shared-core.js';

export type * from './api.js';

const core = sharedCore();

export const {
  install,
  warn,
  toWarning,
  defineWarning,
  filterWarnings,
  simpleFilter,
  resetWarnings,
  withFilters,
  catchWarnings,
  warns,
  deprecatedCall,
  doesNotWarn,
  WarningsRecorder,
  useFilters,
  recwarn,
  Warning,
  UserWarning,
  DeprecationWarning,
  PendingDeprecationWarning,
  FutureWarning,
  ExperimentalWarning,
  SecurityWarning,
  UnsupportedWarning,
  ResourceWarning,
  MaxListenersExceededWarning,
  MaxPerformanceEntryBufferExceededWarning,
  RuntimeWarning,
  TimeoutOverflowWarning,
  TimeoutNaNWarning,
  TimeoutNegativeWarning,
  TimestampPrecisionWarning,
  UnhandledPromiseRejectionWarning,
  PromiseRejectionHandledWarning,
  AddEventListenerArgumentTypeWarning,
  SentHandleNotReceivedWarning,
  ConsoleWarning,
  ConsoleError,
  TswarnWarning,
} = isOlderCore(core) ? olderCopy().withNewerExports(core.api) : core.api;
