// The edits and commands for a list of steps. Trials, the printed advice and `--apply` all use these, so they cannot
// differ.

import { fromRoot } from '../../base/packages/paths.js';
import { shellWord } from '../../base/text/escape.js';
import type { Update } from '../../run/report/upgrade-outcome.js';
import type { ProjectLayout } from './findings.js';
import type { Argv, PackageManager } from './package-managers.js';
import { patchersOf } from './patches.js';
import { idOf, type Step } from './plan.js';

export interface Action extends Pick<Step, 'edit' | 'commands'> {
  readonly step: Step;
}

/** Returns the actions for these steps. A step that two dependencies share, as peers do, is made once. */
export function actionsOf(steps: readonly Step[], project: ProjectLayout, manager: PackageManager): Action[] {
  return steps.flatMap((step, index) =>
    steps.findIndex((each) => idOf(each) === idOf(step)) < index
      ? []
      : actionOf(step, steps.slice(0, index), project, manager),
  );
}

/** `earlier` are the steps that have been made before this one. */
export function actionOf(
  step: Step,
  earlier: readonly Step[],
  { top, cwd }: ProjectLayout,
  manager: PackageManager,
): Action {
  const others = earlier.flatMap(({ overrides = [] }) => overrides);
  const override =
    step.overrides && manager.override(step.overrides, { path: top, relative: fromRoot(top, cwd) }, others);
  // An update restores unpatched files, and only a plain install is sure to run the script that patches them again.
  const needsInstall = patchersOf(top).length > 0 && step.commands.at(-1) !== manager.install;
  const commands = [...(override ? [override] : []), ...step.commands, ...(needsInstall ? [manager.install] : [])];
  return { step, commands, ...(step.edit && { edit: step.edit }) };
}

export function describeAction({ edit, commands }: Action): Pick<Update, 'command' | 'edit'> {
  const command = commands.map(commandLineOf).join(' && ');
  if (edit === undefined) return { command };
  return { edit: `In ${edit.file}, set ${edit.keys.join('.')} to ${edit.value}, and run ${command}` };
}

export function commandLineOf(words: Argv): string {
  return words.map(shellWord).join(' ');
}
