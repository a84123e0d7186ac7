// `--try-updates`: connects the search in search.ts to the real registry and to trial installs, and turns its result
// into advice. Under `tswarn audit` there is no target Node, and the search looks for updates that remove warnings.
// Under `tswarn upgrade` it looks only for those that fix a failure on the target, or a use of an API that it removes.

import { lazy } from '../../base/runtime/memoize.js';
import { lineLabel } from '../../base/text/line.js';
import { plural } from '../../base/text/wording.js';
import type { Update, Upgrade } from '../../run/report/upgrade-outcome.js';
import { announce, withProgress } from '../progress.js';
import { type Action, actionOf, actionsOf, describeAction } from './actions.js';
import { updatesOf } from './advice.js';
import { Deadline } from './deadline.js';
import { ProjectLayout } from './findings.js';
import { patchesOf } from './patches.js';
import { Planner } from './planner.js';
import { Registry } from './registry.js';
import { type Conclusion, type Experiments, MAX_TRIALS, searchUpdates, type TrialState } from './search.js';
import { type StartingPoint, stateOf, Trials } from './trials.js';

export interface Advice {
  readonly updates: Update[];
  /** For an upgrade: the result on the target with the advised updates. */
  readonly afterUpdates: Upgrade['afterUpdates'];
  /** Why the search ended early. */
  readonly stopped: string | undefined;
  /** The actions that make the advised updates, in order. */
  readonly actions: readonly Action[];
}

/** Searches for updates that remove the findings in dependencies, by trying them. `minutes` limits the search. */
export async function tryUpdates(starting: StartingPoint, minutes: number | undefined): Promise<Advice> {
  const { settings, onCurrent, target, comparison } = starting;
  const project = ProjectLayout.around(settings.root);
  const deadline = new Deadline(minutes);
  const trials = new Trials(starting, project, deadline);
  const nodes = [onCurrent.versions[0] ?? process.versions.node, target?.version ?? `${settings.targetNode ?? '*'}`];
  const planner = lazy(() => {
    const registry = new Registry(
      trials.manager,
      nodes,
      (command) => trials.query(command),
      (name) => project.isOwn(name),
    );
    return new Planner(project, trials.manager, registry);
  });

  const experiments: Experiments = {
    async plan(direct, chains) {
      deadline.check();
      announce(`looking for newer releases of ${[...new Set([direct.name, ...chains.flat()])].join(', ')}`);
      const plan = await withProgress(`looking up ${direct.name}`, () => planner().plan(direct, chains));
      // The planner ignores look-ups that fail, so a plan that the deadline cut short may be incomplete.
      deadline.check();
      return plan;
    },
    async trial(steps) {
      deadline.check();
      return trials.run(steps);
    },
  };

  const start = stateOf(
    project,
    starting,
    onCurrent,
    comparison?.failures ?? [],
    comparison?.upgrade.verdict === 'passes',
  );
  for (const line of describePlan(start, starting, project, minutes)) announce(line);
  const wantsWarnings = target === undefined;
  const conclusion = await searchUpdates(start, experiments, { wantsWarnings }).finally(() => trials.close());

  const { fixes, stopped } = conclusion;
  const updates = updatesOf(conclusion, {
    versionOf: (direct) => project.treeOf(direct)[0]?.version ?? 'unknown',
    describe: (step, earlier) => describeAction(actionOf(step, earlier, project, trials.manager)),
    patchFilesOf: (names) =>
      patchesOf(project.top).flatMap((patch) => (names.includes(patch.package) ? patch.file : [])),
  });
  const actions = fixes.length > 0 ? actionsOf(fixes, project, trials.manager) : [];
  return { updates, afterUpdates: comparison && afterUpdates(conclusion, comparison.upgrade), stopped, actions };
}

/** Returns the lines that announce the search, and name the failures in the project's own code. */
function describePlan(
  { findings }: TrialState,
  { onCurrent, target }: StartingPoint,
  project: ProjectLayout,
  minutes: number | undefined,
): string[] {
  // `direct` is the direct dependency that a finding is traced to. Without one, `suspects` are those that the failing
  // file loads.
  const own = findings.flatMap(({ direct, failure, suspects = [] }) => {
    if (direct !== undefined || failure?.blame === undefined) return [];
    if (failure.package !== undefined && !project.isOwn(failure.package)) return [];
    const outlook = suspects.length > 0 ? 'An update may well not fix it' : 'No update is tried for it';
    return `${lineLabel(failure.blame)} fails in your own code, and its error points to no published package. ${outlook}, so start with that line.`;
  });
  const wanted = findings.filter(({ kind }) => target === undefined || kind !== 'warning');
  const named = new Set(wanted.flatMap(({ direct }) => direct?.name ?? []));
  const suspected = new Set(
    wanted.flatMap(({ suspects = [] }) => suspects.flatMap(({ name }) => (named.has(name) ? [] : name))),
  );
  const subjects = [
    named.size > 0 && `of ${[...named].join(', ')}`,
    suspected.size > 0 && `of what the failing code loads (${[...suspected].join(', ')})`,
  ].filter(Boolean);
  if (subjects.length === 0) return own;

  const seconds = Math.ceil((onCurrent.milliseconds * (target ? 2 : 1)) / 1000);
  const bound = minutes === undefined ? ', or sooner with --time-limit <minutes>' : ` or ${plural(minutes, 'minute')}`;
  return [
    ...own,
    `the plan is to copy the project, and to try updates ${subjects.join(', and then ')}, the smallest first. Each trial is an install and about ${seconds} s of the command. The search ends after ${MAX_TRIALS} trials${bound}.`,
  ];
}

/**
 * Returns the outcome on the target with the advised updates. With no failure that is new on the target, the verdict is
 * `unknown` if the command fails on both Nodes, and `failures` then lists what fails on both.
 */
function afterUpdates({ fixes, state }: Conclusion, before: Upgrade): Upgrade['afterUpdates'] {
  if (fixes.length === 0) {
    // No update is advised, so the first comparison stands.
    const { verdict, reason, failures, failuresOnBoth, warnings } = before;
    return { verdict, reason, failures: failuresOnBoth ?? failures, warnings };
  }
  const { warnings = [], hasPassed, onBoth = [] } = state;
  const failures = state.findings.flatMap(({ failure }) => failure ?? []);
  if (failures.length > 0) return { verdict: 'fails', failures, warnings };
  return { verdict: hasPassed ? 'passes' : 'unknown', failures: onBoth, warnings };
}
