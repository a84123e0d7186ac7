import { workingDirectory } from '../../base/runtime/root.js';
import type { Update } from '../../run/report/upgrade-outcome.js';
import type { SeenFailure } from '../failures.js';
import { announce } from '../progress.js';
import { Layout } from './findings.js';
import { findTop } from './package-managers.js';
import { type Laboratory, Search } from './search.js';
import { Planner } from './steps.js';
import { type Starting, Trials } from './trials.js';

/** Finds out by trying which updates make the findings in dependencies go away. `failures` are those on the target. */
export async function tryUpdates(starting: Starting, failures: readonly SeenFailure[]): Promise<Update[]> {
  const { settings, today, target, major } = starting;
  const project = new Layout(findTop(settings.root), settings.root, workingDirectory());
  const trials = new Trials(starting, project);
  const nodes = [today.versions[0] ?? process.versions.node, target?.version ?? `${settings.targetNode ?? '*'}`];
  const laboratory: Laboratory = {
    versionOf: (direct) => project.treeOf(direct)[0]?.version ?? 'unknown',
    async plan(direct, chain) {
      announce(`looking for newer releases of ${chain.join(', ')}`);
      return new Planner(project, trials.manager, nodes, (args) => trials.ask(args)).plan(direct, chain);
    },
    run: (steps) => trials.run(steps),
    commandOf: (step) => trials.commandOf(step),
  };
  const findings = [
    ...failures.map((failure) => project.findingOf(failure)),
    ...project.findingsIn(today.report, major),
  ];
  const tests = new Map(failures.map((failure) => [project.findingOf(failure).key, failure.tests]));
  try {
    return await new Search(laboratory, findings, tests, target === undefined).run();
  } finally {
    trials.close();
  }
}
