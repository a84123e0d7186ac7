import { withRealBuiltIns } from '../../base/runtime/built-ins.js';
import { loadChunk } from '../../base/runtime/code-cache.js';
import { OTHER_RUNTIME } from '../../base/runtime/host.js';
import { lazy } from '../../base/runtime/memoize.js';
import { writeStderr } from '../../base/runtime/output.js';
import { setProjectRoot } from '../../base/runtime/root.js';
import { shared } from '../../base/runtime/shared-state.js';
import { loadWithoutStubs, withRealFs } from '../../base/runtime/stubs.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { withSafeWhen } from '../../core/api/code-rules.js';
import { inForce } from '../../core/decide/in-force.js';
import { hookProcess } from '../../core/hooks/hook-process.js';
import { keepOnFor } from '../../core/hooks/on.js';
import { switchable } from '../../core/hooks/patch.js';
import { hearOlderSignalHandlers } from '../../core/hooks/signals.js';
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
import { passSettingsDown } from './pass-settings-down.js';
import { planFeatures } from './plan.js';

const switchConsole = switchable(watchConsole);
const switchProbes = switchable(watchEveryCall);
const switchRewarning = switchable<true>(rewarnWrappers);
const switchResourceTracing = switchable<true>(traceResources);

/** The chunk of the core for runs, gates, formats and the test lifecycle. It is loaded when first needed. */
export const runChunk = lazy((): typeof import('../run.js') =>
  withRealBuiltIns(() => loadWithoutStubs(() => loadChunk('run.js', () => require('../run.js')))),
);

/** The run chunk, once loaded. From then on it is told of every change of settings, since a change may end a run. */
let run: ReturnType<typeof runChunk> | undefined;

/** Applies start-up settings, replacing any earlier ones. Pass undefined to remove them all. */
export function applySettings(given: Settings | undefined, show?: InstallOptions['show']): void {
  const settings = given?.disable ? undefined : given;
  const { root, categories = [], rules = [], notices = [] } = settings ?? {};
  const tests = inForce.tests === undefined ? 'none' : inForce.tests.isCapturing ? 'captured' : 'disabled';
  const plan = planFeatures(settings, { hasShow: show !== undefined, tests, isNode: OTHER_RUNTIME === undefined });
  if (plan.needsRunChunk) run = runChunk();
  if (plan.loadsGlobs) prepareForGlobs(rules);

  for (const [name, parent] of categories) defineWarning(name, parent);
  setProjectRoot(root);
  forgetFrames();
  processScope.forgetRepeats();
  inForce.rules = new RuleList(rules.map(withSafeWhen));
  inForce.print = settings && choosePrinter(settings, show);
  inForce.audit = settings?.extras?.audit;

  if (settings !== undefined && plan.isOn) passSettingsDown(settings);
  withRealFs(() => run?.threadRuns.update(settings));
  if (settings !== undefined) hookProcess();
  keepOnFor('settings', plan.isOn);
  if (inForce.collector !== undefined) hearOlderSignalHandlers();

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

/** If `show` throws, the error is rethrown to `route()`, which then lets Node print the warning. */
function printWithShow(show: NonNullable<InstallOptions['show']>): (emission: Emission) => void {
  const complain = (error: unknown): void => noticeSoon(`The "show" of install() threw: ${reasonOf(error)}`);
  return (emission) => {
    try {
      const result: unknown = show(emission.warning);
      // If an async `show` rejects, it is too late for Node to print the warning, so print it here.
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
