import { hookProcess } from '../hooks/hook-process.js';
import { traceResources } from '../intercept/resources.js';
import { printerFor } from '../report/formats/printers.js';
import { RuleList } from '../rules/rule-list.js';
import { writeStderr } from '../runtime/output.js';
import { setProjectRoot } from '../runtime/root.js';
import { guardWhen } from '../scope/code-rules.js';
import { describeWarning } from '../scope/describe.js';
import { setInterest } from '../scope/engage.js';
import { notice, noticeSoon } from '../scope/notice.js';
import { processScope } from '../scope/scope.js';
import { setup } from '../scope/setup.js';
import type { InstallOptions } from '../settings/options.js';
import { hasEffect, type Settings } from '../settings/read-settings.js';
import { reasonOf } from '../text/refusal.js';
import { defineWarning } from '../warning/categories.js';
import type { Emission } from '../warning/emission.js';
import { forgetFrames } from '../warning/frames.js';
import { announce } from './announce.js';
import { takePart } from './participation.js';

/** Puts start-up settings into effect, in place of any before them. Without settings, takes them all away. */
export function activate(given: Settings | undefined, show?: InstallOptions['show']): void {
  const settings = given?.disable ? undefined : given;
  const { root, categories = [], rules = [], notices = [] } = settings ?? {};
  for (const [name, parent] of categories) defineWarning(name, parent);
  setProjectRoot(root);
  forgetFrames();
  setup.rules = new RuleList(rules.map(guardWhen));
  processScope.forgetRepeats();
  setup.print = settings && choosePrinter(settings, show);

  const isActive = settings !== undefined && (hasEffect(settings) || show !== undefined || setup.tests !== undefined);
  if (isActive) announce(settings);
  takePart(settings);
  if (settings !== undefined) hookProcess();
  setInterest('settings', isActive);
  traceResources(settings?.traceResources === true);
  for (const text of notices) notice(text);
}

function choosePrinter({ format = 'node', root }: Settings, show: InstallOptions['show']): typeof setup.print {
  if (show !== undefined) return guardShow(show);
  return format === 'node' ? undefined : printerFor(format, root);
}

/** When `show` throws, the error goes on to the router, which has Node print the warning instead. */
function guardShow(show: NonNullable<InstallOptions['show']>): (emission: Emission) => void {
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
