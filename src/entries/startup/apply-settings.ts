import { OTHER_RUNTIME } from '../../base/runtime/other-runtime.js';
import { writeStderr } from '../../base/runtime/output.js';
import { withRealFs } from '../../base/runtime/real-fs.js';
import { setProjectRoot } from '../../base/runtime/root.js';
import { shared } from '../../base/runtime/shared-state.js';
import { reasonOf } from '../../base/text/refusal.js';
import { withSafeWhen } from '../../core/api/code-rules.js';
import { inForce } from '../../core/decide/in-force.js';
import { hookProcess } from '../../core/hooks/hook-process.js';
import { keepOnFor } from '../../core/hooks/on.js';
import { hearOlderSignalHandlers } from '../../core/hooks/signals.js';
import { switchable } from '../../core/hooks/switchable.js';
import { prepareForGlobs } from '../../core/rules/globs.js';
import { RuleList } from '../../core/rules/rule-list.js';
import { processScope } from '../../core/scope/scope.js';
import { watchConsole } from '../../core/sources/console.js';
import { notice, noticeSoon } from '../../core/sources/notice.js';
import { watchEveryCall } from '../../core/sources/probes.js';
import { rewarnWrappers } from '../../core/sources/rewarn.js';
import { traceResources } from '../../core/sources/trace-resources.js';
import { defineWarning } from '../../core/warning/categories.js';
import { describeWarning } from '../../core/warning/describe.js';
import type { Emission } from '../../core/warning/emission.js';
import { forgetFrames } from '../../core/warning/stack/frames.js';
import type { InstallOptions } from '../../settings/install-options.js';
import type { Settings } from '../../settings/read-settings.js';
import { runPart } from '../parts.js';
import { passSettingsDown } from './pass-settings-down.js';
import { planFeatures } from './plan.js';

const switchConsole = switchable(watchConsole);
const switchProbes = switchable(watchEveryCall);
const switchRewarning = switchable<true>(rewarnWrappers);
const switchResourceTracing = switchable<true>(traceResources);

/** Set once it has been needed. From then on it hears of every change, which may end a run. */
let run: ReturnType<typeof runPart> | undefined;

/** Puts start-up settings into effect, in place of any before them. Without settings, takes them all away. */
export function applySettings(given: Settings | undefined, show?: InstallOptions['show']): void {
  const settings = given?.disable ? undefined : given;
  const { root, categories = [], rules = [], notices = [] } = settings ?? {};
  const tests = inForce.tests === undefined ? 'none' : inForce.tests.isCapturing ? 'captured' : 'disabled';
  const plan = planFeatures(settings, { hasShow: show !== undefined, tests, isNode: OTHER_RUNTIME === undefined });
  if (plan.needsRunPart) run = runPart();
  if (plan.loadsGlobs) prepareForGlobs(rules);

  for (const [name, parent] of categories) defineWarning(name, parent);
  setProjectRoot(root);
  forgetFrames();
  processScope.forgetRepeats();
  inForce.rules = new RuleList(rules.map(withSafeWhen));
  inForce.print = settings && choosePrinter(settings, show);
  inForce.audit = settings?.extras?.audit;

  // By now the program is running, and its environment and its signal handlers are its own business.
  const isLate = shared.earlyMember !== undefined && settings === shared.preloaded;
  if (settings !== undefined && plan.isOn && !isLate) passSettingsDown(settings);
  withRealFs(() => run?.membership.update(settings));
  if (settings !== undefined) hookProcess();
  keepOnFor('settings', plan.isOn);
  if (inForce.collector !== undefined && !isLate) hearOlderSignalHandlers();

  switchConsole(plan.console);
  switchProbes(plan.probes);
  switchRewarning(plan.rewarnsWrappers);
  switchResourceTracing(plan.tracesResources);

  if (plan.isOn) reportFailedPatches();
  for (const text of [...notices, settings?.run && run?.displacedOptionsNotice(settings.run)]) if (text) notice(text);
}

function reportFailedPatches(): void {
  for (const name of shared.failedPatches?.splice(0) ?? []) {
    const text = `tswarn could not hook ${name}, which something has locked, so it may miss warnings. Load tswarn before that code.`;
    if (inForce.collector === undefined) notice(text);
    else inForce.collector.miss(text);
  }
}

function choosePrinter({ format = 'node', root }: Settings, show: InstallOptions['show']): typeof inForce.print {
  if (show !== undefined) return printWithShow(show);
  return format === 'node' ? undefined : run?.printerFor(format, root);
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
