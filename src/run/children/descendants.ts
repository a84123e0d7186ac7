import { recentWarnings } from '../../core/deliver/history.js';
import type { Undo } from '../../core/hooks/patch.js';
import { unpreparedLaunch } from '../causes.js';
import { earlyMember } from '../early-member.js';
import { type DescendantPlanner, hookDescendants } from './hook-descendants.js';
import type { Parent } from './parent.js';
import { planLaunch } from './plan-launch.js';
import { followWorker, planWorker } from './plan-worker.js';

/** Passes the watch on to the processes and workers that this one starts. */
export function watchDescendants(parent: Parent): Undo {
  const planner: DescendantPlanner = {
    planLaunch(launch) {
      recentWarnings.noteOffspring('child process');
      return planLaunch(launch, parent);
    },
    planWorker,
    followWorker: (worker) => followWorker(worker, parent),
    onFault: (error) => parent.tell({ fact: 'incomplete', cause: unpreparedLaunch(error) }),
  };
  const early = earlyMember();
  if (early?.unhook === undefined) return hookDescendants(() => planner);
  const { unhook } = early;
  early.planner = planner;
  early.unhook = undefined;
  return unhook;
}
