import { withSafeWhen } from '../api/code-rules.js';
import { inForce } from '../decide/in-force.js';
import { hookProcess } from '../hooks/hook-process.js';
import { keepOnFor } from '../hooks/on.js';
import { hearOlderSignalHandlers } from '../hooks/signals.js';
import { switchable } from '../hooks/switchable.js';
import { printerFor } from '../report/live-printer.js';
import { prepareForGlobs } from '../rules/globs.js';
import { RuleList } from '../rules/rule-list.js';
import { displacedOptionsNotice } from '../run/children/env-file.js';
import { membership } from '../run/membership.js';
import { writeStderr } from '../runtime/output.js';
import { withRealFs } from '../runtime/real-fs.js';
import { setProjectRoot } from '../runtime/root.js';
import { shared } from '../runtime/shared-state.js';
import { processScope } from '../scope/scope.js';
import type { InstallOptions } from '../settings/install-options.js';
import { isEnforcing, needsToBeOn, type Settings } from '../settings/read-settings.js';
import { watchConsole } from '../sources/console.js';
import { notice, noticeSoon } from '../sources/notice.js';
import { watchEveryCall } from '../sources/probes.js';
import { rewarnWrappers } from '../sources/rewarn.js';
import { reasonOf } from '../text/refusal.js';
import { defineWarning } from '../warning/categories.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';
import { forgetFrames } from '../warning/stack/frames.js';
import { passSettingsDown } from './pass-settings-down.js';
import { traceResources } from './trace-resources.js';

const switchConsole = switchable(watchConsole);
const switchProbes = switchable(watchEveryCall);
const switchRewarning = switchable<true>(rewarnWrappers);
const switchResourceTracing = switchable<true>(traceResources);

/** Puts start-up settings into effect, in place of any before them. Without settings, takes them all away. */
export function applySettings(given: Settings | undefined, show?: InstallOptions['show']): void {
  const settings = given?.disable ? undefined : given;
  const { root, categories = [], rules = [], notices = [] } = settings ?? {};
  for (const [name, parent] of categories) defineWarning(name, parent);
  setProjectRoot(root);
  forgetFrames();
  inForce.rules = new RuleList(rules.map(withSafeWhen));
  // The library for globs loads now, so that a verdict never waits on a library that may fail to load later.
  if (settings !== undefined && isEnforcing(settings)) prepareForGlobs(rules);
  processScope.forgetRepeats();
  inForce.print = settings && choosePrinter(settings, show);

  const needsOn =
    settings !== undefined && (needsToBeOn(settings) || show !== undefined || inForce.tests !== undefined);
  // By now the program is running, and its environment and its signal handlers are its own business.
  const isLate = shared.earlyMember !== undefined && settings === shared.preloaded;
  if (needsOn && !isLate) passSettingsDown(settings);
  withRealFs(() => membership.update(settings));
  if (settings !== undefined) hookProcess();
  keepOnFor('settings', needsOn);
  if (inForce.collector !== undefined && !isLate) hearOlderSignalHandlers();
  const { methods = [], everyCall = false, target, isAudit = false, listsMuted, audit } = settings?.extras ?? {};
  inForce.audit = audit;
  switchConsole(methods.length > 0 && { methods, isForPackagesOnly: isAudit, readsNotices: listsMuted === true });
  switchProbes(everyCall && { target, listsMuted });
  switchRewarning(everyCall || inForce.tests?.isCapturing);
  switchResourceTracing(settings?.traceResources);
  if (needsOn) reportFailedPatches();
  for (const text of [...notices, settings?.run && displacedOptionsNotice(settings.run)]) if (text) notice(text);
}

function reportFailedPatches(): void {
  for (const name of shared.failedPatches?.splice(0) ?? []) {
    const text = `tswarn could not hook ${name}, which something has locked, so it may miss warnings. Load tswarn before that code.`;
    if (inForce.collector === undefined) notice(text);
    else membership.tell({ fact: 'incomplete', cause: text });
  }
}

function choosePrinter({ format = 'node', root }: Settings, show: InstallOptions['show']): typeof inForce.print {
  if (show !== undefined) return printWithShow(show);
  return format === 'node' ? undefined : printerFor(format, root);
}

/** When `show` throws, the error goes on to the route, which has Node print the warning instead. */
function printWithShow(show: NonNullable<InstallOptions['show']>): (emission: Emission) => void {
  const complain = (error: unknown): void => noticeSoon(`The "show" of install() threw: ${reasonOf(error)}`);
  return (emission) => {
    try {
      const result: unknown = show(emission.warning);
      // By the time of a rejection the listeners have heard, and only the printing is left to make up for.
      if (result instanceof Promise) {
        result.catch((error: unknown) => {
          writeStderr(`${describeWarning(emission, emission.origin.blame)}\n`);
          complain(error);
        });
      }
    } catch (error) {
      complain(error);
      throw error;
    }
  };
}
