// Merges the reports of a run's shards into the report of the whole run.

import { basename, dirname, resolve } from 'node:path';
import { manifestIn } from '../../../base/packages/manifest.js';
import { fromRoot, isInside } from '../../../base/packages/paths.js';
import { repositoryOf } from '../../../base/packages/repository.js';
import { groupBy } from '../../../base/runtime/group-by.js';
import { exists, foldersUpward, realPath, workingDirectory } from '../../../base/runtime/root.js';
import { digest } from '../../../base/text/clip.js';
import { plural } from '../../../base/text/wording.js';
import { type MergedRun, type Report, tracesOf, withTraces } from '../entry.js';
import { moveEntry, pathMover } from '../move-root.js';
import { countRuns, withoutRepeatedRuns } from './repeated-runs.js';
import { mergeReports, readReport, type StoredReport, serializeReport } from './report-file.js';

export interface MergeOptions {
  /** The root of the command that merges. */
  readonly root: string;
  /** How many runs there have to be. */
  readonly expectedRuns: number | undefined;
  /** The sources that each run must have had on, such as `everyCall`. */
  readonly expectedSources: readonly string[];
  /** Set for a baseline that does not store its root, so that a file may be matched relative to either root. */
  readonly keepsOriginalPaths: boolean;
}

export interface Merge {
  readonly report: Report;
  /** The directory on this machine that the report's paths are relative to. */
  readonly root: string;
}

export interface Shard {
  /** Its file, as a path from the working directory. */
  readonly name: string;
  readonly report: StoredReport;
  /** Where its root would be on this machine. Undefined for version 1, which says nothing about it. */
  readonly root: string | undefined;
  /** One run, or several if this report is a merge itself. */
  readonly runs: readonly MergedRun[];
}

/** The result is incomplete if a shard failed, is missing, or did not look for what the options ask for. */
export function mergeShards(files: readonly string[], options: MergeOptions): Merge {
  const { root, expectedRuns, expectedSources, keepsOriginalPaths } = options;
  const distinctFiles = [...groupBy(files, realPath).values()].map(([file]) => file);
  const shards = withoutRepeatedRuns(distinctFiles.map((file) => readShard(file, root)));

  const [firstRoot = root, ...otherRoots] = new Set(shards.flatMap((shard) => shard.root ?? []));
  const commonRoot = otherRoots.length === 0 ? firstRoot : root;
  const merged = mergeReports(shards.map((shard) => withRoot(commonRoot, shard, keepsOriginalPaths)));
  const causes = [
    ...describeRunCount(countRuns(shards), expectedRuns, distinctFiles.length),
    ...describeMissingSources(merged.runs ?? [], expectedSources),
    ...describeUnknownRoots(shards),
  ];

  const hasRepository = repositoryOf(root) !== undefined || shards.some(({ report }) => report.root !== undefined);
  return {
    report: {
      ...merged,
      root: hasRepository ? fromRoot(commonRoot, topOf(root)) || '.' : undefined,
      incomplete: [...merged.incomplete, ...causes],
      failed: merged.failed || causes.length > 0,
    },
    // The merging job may have only one workspace of the repository, as in a container.
    root: exists(commonRoot) ? commonRoot : root,
  };
}

function readShard(file: string, mergeRoot: string): Shard {
  const name = fromRoot(file, workingDirectory());
  const stored = readReport(file);
  const id = digest(basename(realPath(file)) + serializeReport(stored));
  const runs = stored.runs ?? [{ id, file: name, root: '.', coverage: stored.coverage }];
  const hasFailedSilently = stored.failed && stored.incomplete.length === 0;
  const cause = `The run that wrote ${name} failed or was cut short. Make it pass, and run it again.`;
  const report = hasFailedSilently ? { ...stored, incomplete: [cause] } : stored;
  return { name, report, runs, root: stored.version === 1 ? undefined : locateRoot(stored, file, mergeRoot) };
}

/**
 * Finds a shard's root on this machine. If the run was outside any repository, this uses the report's location and
 * package name.
 */
function locateRoot({ root, rootFromFile, packageName }: StoredReport, file: string, mergeRoot: string): string {
  if (root !== undefined) return resolve(topOf(mergeRoot), root);
  const candidates = [
    ...(rootFromFile === undefined ? [] : [resolve(dirname(file), rootFromFile)]),
    ...foldersUpward(dirname(file)),
  ];
  const folder = candidates.map(realPath).find((each) => {
    const manifest = isInside(each, topOf(mergeRoot)) ? manifestIn(each) : undefined;
    return manifest !== undefined && (packageName === undefined || manifest.name === packageName);
  });
  return folder ?? mergeRoot;
}

function topOf(root: string): string {
  return repositoryOf(root) ?? root;
}

function withRoot(root: string, { report, runs, root: ownRoot = root }: Shard, keepsOriginalPaths: boolean): Report {
  if (ownRoot === root) return { ...report, runs };
  const move = pathMover(ownRoot, root);
  const entries = report.entries.map((entry) => {
    const moved = moveEntry(entry, move);
    return keepsOriginalPaths ? withTraces(moved, [...tracesOf(moved), ...tracesOf(entry)]) : moved;
  });
  return { ...report, entries, runs: runs.map((run) => ({ ...run, root: move(run.root) })) };
}

function describeRunCount(count: number, expected: number | undefined, fileCount: number): string[] {
  if (expected === undefined || count === expected) return [];
  const found = count === fileCount ? plural(count, 'report') : `the reports of ${plural(count, 'distinct run')}`;
  const fix =
    count < expected
      ? 'Check that every shard ran, and handed over its report.'
      : 'Remove the reports of earlier runs, or correct the number.';
  return [`Found ${found}, and --expect asks for ${expected}. ${fix}`];
}

function describeMissingSources(runs: readonly MergedRun[], sources: readonly string[]): string[] {
  return runs.flatMap(({ file, coverage }) => {
    const missing = sources.filter((source) => !coverage.sources.includes(source)).join(', ');
    if (missing === '') return [];
    return `The run that wrote ${file} did not have ${missing} on, which the settings here ask for. Give that run the same settings.`;
  });
}

/** Reports two packages whose shards resolve to the same root, because their same-named files would be confused. */
function describeUnknownRoots(shards: readonly Shard[]): string[] {
  const named = shards.filter(({ report }) => report.packageName !== undefined);
  return [...groupBy(named, ({ root }) => root).values()].flatMap(([first, ...others]) => {
    const other = others.find(({ report }) => report.packageName !== first.report.packageName);
    if (other === undefined) return [];
    return `${first.name} and ${other.name} come from different packages, and do not say where those are. Run the shards in a git checkout, or list the packages as workspaces.`;
  });
}
