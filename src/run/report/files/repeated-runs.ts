// Removes duplicate runs from a merge. A merged report may sit beside the reports that it was made from, so one run can
// appear twice. Two shards can also write identical reports with the same name, so runs are compared as multisets of
// ids.

import { groupBy } from '../../../base/runtime/group-by.js';
import type { MergedRun, Report } from '../entry.js';

interface Input {
  readonly report: Pick<Report, 'runs'>;
  readonly runs: readonly MergedRun[];
}

/** Leaves out each input whose runs are all in the others. */
export function withoutRepeatedRuns<Each extends Input>(inputs: readonly Each[]): Each[] {
  let kept = [...inputs];
  for (const merge of inputs.filter(isMerge).sort((a, b) => a.runs.length - b.runs.length)) {
    const others = kept.filter((input) => input !== merge);
    if (subtract(merge.runs, distinctRuns(others), idOf).length === 0) kept = others;
  }
  const merges = kept.filter(isMerge);
  const singles = kept.filter((input) => !isMerge(input));
  const newRuns = new Set(subtract(runsOf(singles), distinctRuns(merges), idOf));
  return [...merges, ...singles.filter(({ runs }) => runs.some((run) => newRuns.has(run)))];
}

/**
 * Counts the distinct runs. A run inside a merge is not counted if there is a newer report from the same file, which is
 * a rerun.
 */
export function countRuns(inputs: readonly Input[]): number {
  const singles = runsOf(inputs.filter((input) => !isMerge(input)));
  return singles.length + subtract(distinctRuns(inputs.filter(isMerge)), singles, ({ file }) => file).length;
}

function isMerge({ report }: Input): boolean {
  return report.runs !== undefined;
}

function idOf({ id }: MergedRun): string {
  return id;
}

function runsOf(inputs: readonly Input[]): MergedRun[] {
  return inputs.flatMap(({ runs }) => runs);
}

/** Reports of single runs are distinct from each other. A merge adds only the runs that are not there yet. */
function distinctRuns(inputs: readonly Input[]): MergedRun[] {
  const runs = runsOf(inputs.filter((input) => !isMerge(input)));
  for (const merge of inputs.filter(isMerge)) runs.push(...subtract(merge.runs, runs, idOf));
  return runs;
}

/** Returns `runs` without `taken`. Each element of `taken` removes one run with the same key. */
function subtract(
  runs: readonly MergedRun[],
  taken: readonly MergedRun[],
  keyOf: (run: MergedRun) => string,
): MergedRun[] {
  const left = groupBy(taken, keyOf);
  return runs.filter((run) => left.get(keyOf(run))?.pop() === undefined);
}
