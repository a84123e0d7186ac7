// Pure functions that decide what a process turns on for its settings. preload.ts and apply-settings.ts apply the
// result.

import type { ConsoleOptions } from '../../core/decide/in-force.js';
import type { ProbeOptions } from '../../core/sources/probes.js';
import { hasAny } from '../../settings/definitions.js';
import { NO_SOURCES } from '../../settings/optional-sources.js';
import { isEnforcing, needsRun, type Settings } from '../../settings/read-settings.js';

/** Whether the preload has to load the core before the program starts. If not, the core loads at the first warning. */
export function needsCoreAtStartUp(settings: Settings): boolean {
  const { run, extras, notices } = settings;
  if ((run ?? extras) !== undefined || notices.length > 0) return true;
  return hasChildProcessSetting(settings) || needsRun(settings) || isEnforcing(settings);
}

/** Whether these settings change anything about how warnings are handled. */
export function needsToBeOn(settings: Settings): boolean {
  const { rules, run, extras } = settings;
  return rules.length > 0 || (run ?? extras) !== undefined || needsRun(settings) || hasChildProcessSetting(settings);
}

export interface FeatureFacts {
  readonly hasShow: boolean;
  /** `disabled` where an adapter is in place, and its settings say to capture nothing. */
  readonly tests: 'none' | 'disabled' | 'captured';
  readonly isNode: boolean;
}

/** What the core turns on. */
export interface Features {
  readonly isOn: boolean;
  /** Whether to load the chunk for runs, gates and formats. */
  readonly needsRunChunk: boolean;
  /**
   * Whether to load picomatch at start-up. That is done if rules can fail the process, since a later load might fail.
   */
  readonly loadsGlobs: boolean;
  readonly console: ConsoleOptions | false;
  readonly probes: ProbeOptions | false;
  readonly rewarnsWrappers: boolean;
  readonly tracesResources: boolean;
}

export function planFeatures(settings: Settings | undefined, { hasShow, tests, isNode }: FeatureFacts): Features {
  const { methods, everyCall, target, isAudit, listsMuted } = settings?.extras ?? NO_SOURCES;
  const hasFormat = (settings?.format ?? 'node') !== 'node';
  const isInRun = settings !== undefined && (settings.run !== undefined || needsRun(settings) || tests !== 'none');
  const loadsGlobs = settings !== undefined && isEnforcing(settings);
  return {
    isOn: settings !== undefined && (needsToBeOn(settings) || hasShow || tests !== 'none'),
    // The run chunk also prints the notice about features that Bun and Deno lack.
    needsRunChunk: isInRun || hasFormat || (loadsGlobs && !isNode),
    loadsGlobs,
    console: methods.length > 0 && { methods, isForPackagesOnly: isAudit, readsNotices: listsMuted === true },
    probes: everyCall && { target, listsMuted },
    rewarnsWrappers: everyCall || tests === 'captured',
    tracesResources: settings?.traceResources === true,
  };
}

function hasChildProcessSetting(settings: Settings): boolean {
  return hasAny(settings, ({ scope }) => scope === 'children');
}
