import { dirname, posix, resolve } from 'node:path';
import { manifestIn } from '../../../base/packages/manifest.js';
import { fromRoot, isInside } from '../../../base/packages/paths.js';
import { repositoryOf } from '../../../base/packages/repository.js';
import { exists, foldersUpward, workingDirectory } from '../../../base/runtime/root.js';
import type { Line } from '../../../base/text/line.js';
import { plural } from '../../../base/text/plural.js';
import { type Entry, fileOfTitle, type Report, tracesOf, withTraces } from '../entry.js';
import { mergeReports, readReport } from './report-file.js';

export interface Merge {
  /** How many reports there have to be. */
  readonly expected: number | undefined;
  /** The root of the command that merges. */
  readonly root: string;
  /** The root that a baseline's paths start from, as a path from the top of the repository. */
  readonly wantedRoot: string | undefined;
}

/** The report of a whole run from the files of its shards. It is incomplete if one of them failed, or is missing. */
export function mergeShards(files: readonly string[], { expected, root, wantedRoot }: Merge): Report {
  const shards = files.map((file) => readShard(file, root));
  const roots = new Set(shards.flatMap((shard) => shard.root ?? []));
  const [only] = roots;
  const common = wantedRoot ?? (roots.size > 1 ? (rootInRepository(root) ?? '.') : only);
  const merged = mergeReports(shards.map((shard) => rebase(shard, common, wantedRoot === undefined)));
  if (expected === undefined || expected === files.length) return merged;

  const repair =
    files.length < expected
      ? 'Check that every shard ran, and handed over its report.'
      : 'Remove the reports of earlier runs, or correct the number.';
  const cause = `Found ${plural(files.length, 'report')}, and --expect asks for ${expected}. ${repair}`;
  return { ...merged, incomplete: [...merged.incomplete, cause], failed: true };
}

/** A root as a report or a baseline stores it. */
export function rootInRepository(root: string): string | undefined {
  const top = repositoryOf(root);
  return top && (fromRoot(root, top) || '.');
}

/** The folder here that a report's paths start from. */
export function localRootOf(report: Report, root: string): string {
  const folder = resolve(repositoryOf(root) ?? root, report.root ?? '.');
  return report.root !== undefined && exists(folder) ? folder : root;
}

function readShard(file: string, root: string): Report {
  const { version, ...stored } = readReport(file);
  const report = version === 1 || stored.root !== undefined ? stored : { ...stored, root: rootByLocation(file, root) };
  if (!report.failed || report.incomplete.length > 0) return report;
  const name = fromRoot(file, workingDirectory());
  return {
    ...report,
    incomplete: [`The run that wrote ${name} failed or was cut short. Make it pass, and run it again.`],
  };
}

/** Outside a repository, a report that lies in a package beneath this root is taken to be that package's. */
function rootByLocation(file: string, root: string): string | undefined {
  const folder = foldersUpward(dirname(file)).find((each) => manifestIn(each) !== undefined);
  if (folder === undefined || folder === root || !isInside(folder, root)) return undefined;
  return fromRoot(folder, repositoryOf(root) ?? root);
}

/** Makes the paths of a report start from another root. A baseline that names no root may know them by either. */
function rebase(report: Report, root: string | undefined, keepsBoth: boolean): Report {
  if (root === undefined || report.root === undefined || report.root === root) return report;
  const move = (path: string): string =>
    path[0] === '[' ? path : posix.relative(`/${root}`, `/${report.root}/${path}`);
  const moveLine = <Moved extends Line>(line: Moved | undefined): Moved | undefined =>
    line && { ...line, filename: move(line.filename) };
  const entries = report.entries.map((entry) => {
    const { filename, blame, stableFile, caller, owners } = entry;
    const moved: Entry = {
      ...entry,
      filename: filename && move(filename),
      blame: moveLine(blame),
      stableFile: stableFile && (blame?.package === undefined ? move(stableFile) : stableFile),
      caller: moveLine(caller),
      owners: owners.map(([title, count]) => [
        move(fileOfTitle(title)) + title.slice(fileOfTitle(title).length),
        count,
      ]),
    };
    const traces = tracesOf(entry).map((trace) => ({
      ...trace,
      lines: [...trace.lines.map((line) => moveLine(line) as Line), ...(keepsBoth ? trace.lines : [])],
    }));
    return withTraces(moved, traces);
  });
  return { ...report, root, entries };
}
