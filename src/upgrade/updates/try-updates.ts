import { lazy } from '../../base/runtime/memoize.js';
import { workingDirectory } from '../../base/runtime/root.js';
import { interruption } from '../../run/command/run-child.js';
import type { Update, Upgrade } from '../../run/report/upgrade-outcome.js';
import { announce } from '../progress.js';
import { updatesOf } from './advice.js';
import { Layout } from './findings.js';
import { NotTried } from './not-tried.js';
import { findTop } from './package-managers.js';
import { Planner } from './planner.js';
import { Registry } from './registry.js';
import { type Answer, type Conclusion, nextMove, type Question } from './search.js';
import { type Starting, stateOf, Trials } from './trials.js';

export interface Advice {
  readonly updates: Update[];
  /** For an upgrade. */
  readonly afterUpdates: Upgrade['afterUpdates'];
}

/** Finds out by trying which updates make the findings in dependencies go away. */
export async function tryUpdates(starting: Starting): Promise<Advice> {
  const { settings, today, target, comparison } = starting;
  const project = new Layout(findTop(settings.root), settings.root, workingDirectory());
  const trials = new Trials(starting, project);
  const nodes = [today.versions[0] ?? process.versions.node, target?.version ?? `${settings.targetNode ?? '*'}`];
  const planner = lazy(
    () => new Planner(project, trials.manager, new Registry(trials.manager, nodes, (command) => trials.ask(command))),
  );

  async function answer(question: Question): Promise<Answer> {
    try {
      if ('trial' in question) return await trials.run(question.trial);
      announce(
        `looking for newer releases of ${[...new Set([question.plan.name, ...question.chains.flat()])].join(', ')}`,
      );
      return await planner().plan(question.plan, question.chains);
    } catch (error) {
      if (!(error instanceof NotTried)) throw error;
      return 'trial' in question || interruption() ? { stopped: error.message } : { refused: error.message };
    }
  }

  const start = stateOf(project, starting, today, comparison?.failures ?? [], comparison?.upgrade.verdict === 'passes');
  const answers: Answer[] = [];
  let move = nextMove(start, target === undefined, answers);
  try {
    for (; !('candidates' in move); move = nextMove(start, target === undefined, answers))
      answers.push(await answer(move));
  } finally {
    await trials.close();
  }

  const updates = updatesOf(move, {
    versionOf: (direct) => project.treeOf(direct)[0]?.version ?? 'unknown',
    describe: (step, earlier) => trials.describe(step, earlier),
  });
  return { updates, afterUpdates: comparison && afterUpdates(move, comparison.upgrade) };
}

function afterUpdates({ fixes, state }: Conclusion, before: Upgrade): Upgrade['afterUpdates'] {
  if (fixes.length === 0) return { verdict: before.verdict, failures: before.failuresOnBoth ?? before.failures };
  const failures = state.findings.flatMap(({ failure }) => failure ?? []);
  if (failures.length > 0) return { verdict: 'fails', failures };
  return { verdict: state.hasPassed ? 'passes' : 'unknown', failures: state.onBoth ?? [] };
}
