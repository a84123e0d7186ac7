import { workingDirectory } from '../runtime/root.js';
import { plural } from '../text/plural.js';
import { fromRoot } from '../warning/paths.js';
import type { Report } from './entry.js';
import { mergeReports, readReport } from './report-file.js';

/** The report of a whole run from the files of its shards. It is incomplete if one of them failed, or is missing. */
export function mergeShards(files: readonly string[], expected: number | undefined): Report {
  const shards = files.map(readShard);
  if (expected === undefined || expected === files.length) return mergeReports(shards);
  const repair =
    files.length < expected
      ? 'Check that every shard ran, and handed over its report.'
      : 'Remove the reports of earlier runs, or correct the number.';
  const cause = `Found ${plural(files.length, 'report')}, and --expect asks for ${expected}. ${repair}`;
  const merged = mergeReports(shards);
  return { ...merged, incomplete: [...merged.incomplete, cause], failed: true };
}

function readShard(file: string): Report {
  const report = readReport(file);
  if (!report.failed || report.incomplete.length > 0) return report;
  const name = fromRoot(file, workingDirectory());
  return {
    ...report,
    incomplete: [`The run that wrote ${name} failed or was cut short. Make it pass, and run it again.`],
  };
}
