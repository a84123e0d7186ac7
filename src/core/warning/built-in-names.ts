import { nearMiss } from '../../base/text/near-miss.js';

/** The names in classes.ts, for the preload, which checks settings without loading the classes. */
export const BUILT_IN_NAMES: readonly string[] = [
  'Warning',
  'UserWarning',
  'DeprecationWarning',
  'PendingDeprecationWarning',
  'FutureWarning',
  'ExperimentalWarning',
  'SecurityWarning',
  'UnsupportedWarning',
  'ResourceWarning',
  'MaxListenersExceededWarning',
  'MaxPerformanceEntryBufferExceededWarning',
  'RuntimeWarning',
  'TimeoutOverflowWarning',
  'TimeoutNaNWarning',
  'TimeoutNegativeWarning',
  'TimestampPrecisionWarning',
  'UnhandledPromiseRejectionWarning',
  'PromiseRejectionHandledWarning',
  'AddEventListenerArgumentTypeWarning',
  'SentHandleNotReceivedWarning',
  'ConsoleWarning',
  'ConsoleError',
  'TswarnWarning',
];

export function builtInName(name: string): string | undefined {
  const lowerCase = name.toLowerCase();
  return BUILT_IN_NAMES.find((builtIn) => builtIn.toLowerCase() === lowerCase);
}

function isCodeOrPattern(name: string): boolean {
  return name.includes('*') || !Number.isNaN(Number(name.slice(-2)));
}

/** The built-in name that `name` seems to misspell. */
export function misspelledBuiltIn(name: string): string | undefined {
  if (BUILT_IN_NAMES.includes(name) || isCodeOrPattern(name) || builtInName(name) !== undefined) return undefined;
  if (!/warning$/i.test(name)) return builtInName(`${name}Warning`) ?? nearMiss(name, BUILT_IN_NAMES);
  // The names are compared without "Warning". With it, `MyWarning` would be only two edits away from `Warning`.
  const stem = (word: string): string => word.slice(0, -'Warning'.length);
  const guess = nearMiss(
    stem(name),
    BUILT_IN_NAMES.slice(1)
      .filter((each) => each.endsWith('Warning'))
      .map(stem),
  );
  const firstLetterAgrees = guess?.[0]?.toLowerCase() === name[0]?.toLowerCase();
  return guess !== undefined && firstLetterAgrees ? `${guess}Warning` : undefined;
}
