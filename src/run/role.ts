// A thread's part in runs, worked out from plain facts. membership.ts carries it out.
import { needsRun, type Settings } from '../settings/read-settings.js';

export interface RoleFacts {
  readonly isMainThread: boolean;
  readonly isTestRun: boolean;
  /** Whether this process is tswarn's own command. */
  readonly isCommand: boolean;
  /** Whether it writes to the stderr of the run around it. */
  readonly hasStderrOfRun: boolean;
}

export interface Role {
  readonly ownsRun: boolean;
  /** Whether a warning that would be printed is left to a summary. */
  readonly hidesWarnings: boolean;
}

export function planRole(settings: Settings, { isMainThread, isTestRun, isCommand, hasStderrOfRun }: RoleFacts): Role {
  const { run: outer, hasInnerRun = false, summary } = settings;
  // Inside a run, tswarn's command makes its own from the same settings.
  const ownsRun = isMainThread && (outer === undefined ? needsRun(settings) || isTestRun : hasInnerRun && !isCommand);
  return {
    ownsRun,
    hidesWarnings: isTestRun || (hasStderrOfRun && outer?.isCollecting === true) || (ownsRun && summary === true),
  };
}
