// What a process does about its settings, worked out from plain facts. preload.ts and apply-settings.ts carry it out.

import type { ConsoleOptions } from '../../core/decide/in-force.js';
import { hasGlob } from '../../core/rules/globs.js';
import type { ProbeOptions } from '../../core/sources/probes.js';
import { hasAny } from '../../settings/definitions.js';
import { NO_SOURCES } from '../../settings/optional-sources.js';
import { isEnforcing, needsRun, type Settings } from '../../settings/read-settings.js';

export interface StartFacts {
  /** Whether some copy of tswarn has loaded a core already. */
  readonly hasCore: boolean;
  /** False on Bun and Deno, in a test sandbox, and under the permission model. */
  readonly isPlainNode: boolean;
  readonly hasEnvFile: boolean;
}

/**
 * When the preload loads the core. `held` is for a member of a run: it checks in and reads the core's bytes at once, and
 * runs them when there is something to do.
 */
export type CoreLoading = 'at the first warning' | 'held' | 'at once';

export function planCoreLoading(settings: Settings, { hasCore, isPlainNode, hasEnvFile }: StartFacts): CoreLoading {
  const { run, extras, notices, hasInnerRun, categories, rules } = settings;
  if (hasCore || extras !== undefined || notices.length > 0 || hasMemberSetting(settings)) return 'at once';
  if (run === undefined) return needsRun(settings) || isEnforcing(settings) ? 'at once' : 'at the first warning';

  // Only the core can check or report these before the program starts.
  const needsGlobsForVerdict = hasGlob(rules) && rules.some(({ action }) => action === 'error');
  return !isPlainNode || hasEnvFile || hasInnerRun || categories.size > 0 || needsGlobsForVerdict ? 'at once' : 'held';
}

/** Whether these settings change anything about how warnings are handled. */
export function needsToBeOn(settings: Settings): boolean {
  const { rules, run, extras } = settings;
  return rules.length > 0 || (run ?? extras) !== undefined || needsRun(settings) || hasMemberSetting(settings);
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
  /** Whether it takes the code for runs, gates and formats. */
  readonly needsRunPart: boolean;
  /** The library for globs loads at once if a verdict waits on it, since it may fail to load later. */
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
    // That part also says what does not work on another runtime.
    needsRunPart: isInRun || hasFormat || (loadsGlobs && !isNode),
    loadsGlobs,
    console: methods.length > 0 && { methods, isForPackagesOnly: isAudit, readsNotices: listsMuted === true },
    probes: everyCall && { target, listsMuted },
    rewarnsWrappers: everyCall || tests === 'captured',
    tracesResources: settings?.traceResources === true,
  };
}

function hasMemberSetting(settings: Settings): boolean {
  return hasAny(settings, ({ scope }) => scope === 'members');
}
