// Compiled in a user's strict project, and never run.
import {
  catchWarnings,
  DeprecationWarning,
  deprecatedCall,
  doesNotWarn,
  filterWarnings,
  install,
  MaxListenersExceededWarning,
  recwarn,
  UserWarning,
  type Warning,
  type WarningEvent,
  type WarningsRecorder,
  warn,
  warns,
  withFilters,
} from 'tswarn';
import { withTswarn } from 'tswarn/jest';
import 'tswarn/register';
import { tswarn } from 'tswarn/vitest';

class Mine extends DeprecationWarning {}
const add = (a: number, b: number): number => a + b;

export const sync: WarningsRecorder<number> = catchWarnings(() => 1);
export const later: Promise<WarningsRecorder<string>> = catchWarnings({ filters: 'error' }, async () => 'x');
export const sum: number = warns([Mine, 'DEP0005'], { match: /x/, count: 1 }, add, 1, 2).result;
export const plain: number = deprecatedCall(add, 1, 2).result + withFilters('ignore', () => 1);
export const quiet: Promise<WarningsRecorder<void>> = doesNotWarn(Mine, async () => {});
export const count: number | undefined = recwarn().pop(MaxListenersExceededWarning).count;
export const all: Warning[] = [...sync, ...sync.findAll('DEP0005')];
export const blamed = ({ warning }: WarningEvent): number | undefined => warning.blame?.lineno;
export const undo: () => void = install({
  filters: [{ action: 'once', category: Mine, when: (warning) => warning.code === 'X' }],
});
export const configs = [tswarn().name, withTswarn({ preset: 'ts-jest' }).preset];

export function block(): number {
  using record = warns(UserWarning);
  warn('x', Mine, { stacklevel: 2 });
  return record.length;
}

// @ts-expect-error: an async function gives a promise
catchWarnings(async () => {}).length;
// @ts-expect-error: the arguments have to fit the function
warns(UserWarning, add, 1, '2');
// @ts-expect-error: null is no category
warns(null, () => {});
// @ts-expect-error: code is no function
warns(UserWarning, 'add(1, 2)');
// @ts-expect-error: an error class is no warning class
warn('x', TypeError);
// @ts-expect-error: no such action
filterWarnings({ action: 'silence' });
// @ts-expect-error: doesNotWarn has no count
doesNotWarn(Mine, { count: 1 }, () => {});
// @ts-expect-error: internals are not part of the types
sync.emissions;
