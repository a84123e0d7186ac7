// `--apply`: makes the tested updates in the real project, and runs the command on the target once more.

import { join } from 'node:path';
import { isUsageError, reasonOf } from '../../base/text/usage-error.js';
import { interruption } from '../../run/command/run-child.js';
import type { Applied, Upgrade } from '../../run/report/upgrade-outcome.js';
import { announce, withProgress } from '../progress.js';
import type { Comparison } from '../upgrade.js';
import { type Action, commandLineOf } from './actions.js';
import { checkCanApply, uncommittedIn } from './committed.js';
import { ProjectLayout } from './findings.js';
import { setInYaml } from './libraries.js';
import { OutputLog } from './output-log.js';
import { findManager } from './package-managers.js';
import { runManager } from './run-manager.js';
import type { StartingPoint } from './trials.js';
import type { Advice } from './try-updates.js';

/** Returns what to add to the upgrade's outcome. `compareAgain` runs the command on the target, and judges it. */
export async function applyUpdates(
  { settings, command }: StartingPoint,
  { actions, updates }: Advice,
  compareAgain: () => Promise<Comparison>,
): Promise<Pick<Upgrade, 'applied' | 'afterUpdates' | 'neverLoaded' | 'caughtErrors'>> {
  if (actions.length === 0) return {};
  const project = ProjectLayout.around(settings.root);
  const stalePatches = updates.flatMap(({ result, stalePatches = [] }) => (result === 'fixes' ? stalePatches : []));
  const obstacle = obstacleIn(project, stalePatches);
  if (obstacle !== undefined) return { applied: { problem: obstacle, changedFiles: [] } };

  const before = new Set(uncommittedIn(project)?.map(({ file }) => file));
  const problem = await perform(actions, project, command.env);
  const applied = { problem, ...changesSince(before, project) };
  if (problem !== undefined) return { applied };

  announce('the updates are made. The command now has to pass in the project itself.');
  const { verdict, reason, failures, failuresOnBoth, warnings, neverLoaded, caughtErrors } = (await compareAgain())
    .upgrade;
  return {
    applied,
    neverLoaded,
    caughtErrors,
    afterUpdates: { verdict, reason, failures: failuresOnBoth ?? failures, warnings },
  };
}

/**
 * Returns why the updates cannot be applied now. It checks git again, since a manifest may have changed during the
 * search.
 */
function obstacleIn(project: ProjectLayout, stalePatches: readonly string[]): string | undefined {
  if (interruption() !== undefined) return 'It was interrupted.';
  if (stalePatches.length > 0) return `${stalePatches.join(' and ')} would no longer apply, and tswarn edits no patch.`;
  try {
    checkCanApply(project);
    return undefined;
  } catch (error) {
    if (!isUsageError(error)) throw error;
    return error.message.replace(/^tswarn: /, '').replace(/\s+/g, ' ');
  }
}

/** Performs the actions. Returns why it stopped, if one failed. */
async function perform(
  actions: readonly Action[],
  project: ProjectLayout,
  given: NodeJS.ProcessEnv,
): Promise<string | undefined> {
  // With NODE_ENV=production, an install would remove the dev dependencies.
  const env = { ...given, NODE_ENV: undefined, ...findManager(project.top).updateVariables };
  const log = new OutputLog('apply');
  for (const { edit, commands } of actions) {
    try {
      if (edit) setInYaml(join(project.top, edit.file), edit.keys, edit.value);
    } catch (error) {
      return `${edit?.file} could not be changed: ${reasonOf(error)}`;
    }
    for (const words of commands) {
      const line = commandLineOf(words);
      announce(`in the project: ${line}`);
      const { hasSucceeded, errorLine, all } = await withProgress(line, () => runManager(words, project.cwd, env));
      log.add(`$ ${line}\n${all}`);
      if (interruption() !== undefined) return 'It was interrupted.';
      if (hasSucceeded) continue;
      const file = log.save();
      return `${line} failed: ${errorLine}${file ? ` (its output is in ${file})` : ''}`;
    }
  }
  return undefined;
}

/** `before` has the files that were uncommitted already, which are the user's own work and must not be restored. */
function changesSince(before: ReadonlySet<string>, project: ProjectLayout): Pick<Applied, 'changedFiles' | 'undo'> {
  const changed = (uncommittedIn(project) ?? []).filter(
    ({ file }) => !before.has(file) && !/(^|\/)node_modules\//.test(file),
  );
  const tracked = changed.filter(({ isTracked }) => isTracked).map(({ file }) => file);
  const added = changed.filter(({ isTracked }) => !isTracked).map(({ file }) => file);
  const undo = [
    ...(tracked.length > 0 ? [['git', 'restore', '--', ...tracked]] : []),
    ...(added.length > 0 ? [['git', 'clean', '-f', '--', ...added]] : []),
    findManager(project.top).install,
  ];
  return { changedFiles: changed.map(({ file }) => file), undo: undo.map(commandLineOf).join(' && ') };
}
