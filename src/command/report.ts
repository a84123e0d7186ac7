import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { NEWEST_MAJOR } from '../base/deprecations/deprecation.js';
import { writeStderr } from '../base/runtime/output.js';
import { exists, realPath } from '../base/runtime/root.js';
import { suggestChoice } from '../base/text/near-miss.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import { checkBaseline } from '../run/gates/baseline.js';
import { applyGates, gateOptions } from '../run/gates/gates.js';
import { checkReportPath, readReport, storedKindOf, writeReport } from '../run/report/files/report-file.js';
import { mergeShards } from '../run/report/files/shards.js';
import { byOwner } from '../run/report/formats/by-owner.js';
import { byPackage } from '../run/report/formats/by-package.js';
import { FORMATS } from '../run/report/formats/formats.js';
import { formatGateMessages, lookFor } from '../run/report/formats/text.js';
import { hasPassed } from '../run/report/upgrade-outcome.js';
import { SpoolWriter } from '../run/spool/spool-writer.js';
import { runChain } from '../settings/inherited.js';
import { addSources, NO_SOURCES, sourceNames } from '../settings/optional-sources.js';
import type { Settings } from '../settings/read-settings.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { CONFIG_FLAG, repeatWith, settingsIfEnabled, VERBOSE_FLAG, VERDICT_FLAGS } from './setting-flags.js';

export const report: Command = {
  name: 'report',
  summary: 'merge JSON reports, apply the gates to the whole, and print it',
  operands: 'files',
  flags: {
    format: { value: 'name', help: `one of ${Object.keys(FORMATS).join(', ')}. The default is text` },
    by: { value: 'what', help: 'list the warnings by the package that raised them, or by the owner who must act' },
    expect: { value: 'count', help: 'fail unless the reports come from this many runs' },
    ...VERBOSE_FLAG,
    ...CONFIG_FLAG,
    ...VERDICT_FLAGS,
  },
  examples: [
    'tswarn report --by package report.json',
    'tswarn report --baseline warnings.json --format github shard-*.json',
    'tswarn report --format markdown reports/ >> "$GITHUB_STEP_SUMMARY"',
  ],
  execute,
};

function execute(line: CommandLine): number {
  const { format: formatName = 'text', by, expect, ...flags } = line.flags;
  const format = choose('--format', formatName, Object.keys(FORMATS) as (keyof typeof FORMATS)[]);
  const division = by === undefined ? undefined : choose('--by', by, ['package', 'owner']);
  if (line.operands.length === 0) throw misuse(report, 'report needs a file', 'There is nothing to read.');

  // `disable` is about capturing warnings, and this command captures none.
  const settings = settingsIfEnabled(flags);
  // A `report` in the config file names where a run writes, which is likely one of the inputs.
  const outputPath = flags.report === undefined ? undefined : settings.report;
  const expected = expect === undefined ? undefined : readExpected(expect);
  const baseline = checkBaseline(settings);
  const files = withoutEarlierOutput(reportFiles(line.operands, settings.baseline), outputPath);
  if (outputPath !== undefined) checkMergeOutput(outputPath, files);
  keepInputsFromOuterRuns(settings);

  const { report: merged, root } = mergeShards(files, {
    root: settings.root,
    expectedRuns: expected,
    // A missing target is reported by the `targetNode` gate instead.
    expectedSources: sourceNames(addSources({ ...settings, targetNode: undefined }, NO_SOURCES)),
    keepsOriginalPaths: baseline !== undefined && (baseline.root ?? baseline.rootFromFile) === undefined,
  });
  if (outputPath !== undefined) writeReport(outputPath, merged, root);
  const judgement = applyGates(merged, {
    ...gateOptions(settings, repeatWith('report', line)),
    root,
    ...(expected !== undefined && { mustBeComplete: !settings.allowIncomplete }),
  });

  const groups = [...judgement.groups, ...judgement.notices];
  const target = settings.targetNode ?? NEWEST_MAJOR;
  const sections =
    division === undefined
      ? [{ groups }]
      : division === 'owner'
        ? byOwner(groups, { target, root })
        : byPackage(groups);
  const isVerbose = flags.verbose === true;
  const output = FORMATS[format]({
    report: merged,
    judgement,
    sections,
    root,
    isVerbose,
    auditFor: division === 'owner' ? target : undefined,
  });
  process.stdout.write(output, () => writeStderr(formatGateMessages(judgement.gateMessages, lookFor(2, isVerbose))));
  const hasUpgradeFailed = merged.upgrade !== undefined && !hasPassed(merged.upgrade);
  return hasUpgradeFailed || judgement.gateMessages.some((gateMessage) => gateMessage.isFailure) ? 1 : 0;
}

/**
 * In `tswarn report --report out/all.json out`, the previous output is among the inputs. If the reports that it was
 * merged from are all there again, it is left out, so that warnings which have been fixed since do not come back.
 */
function withoutEarlierOutput(files: readonly string[], output: string | undefined): readonly string[] {
  const others = files.filter((file) => output === undefined || realPath(file) !== realPath(output));
  if (output === undefined || others.length === files.length) return files;
  const paths = new Set(others.map(realPath));
  const { runs = [] } = readReport(output);
  return runs.length > 0 && runs.every(({ file }) => paths.has(realPath(resolve(file)))) ? others : files;
}

/** In `tswarn report --report shard-*.json`, the shell makes the first shard the output. */
function checkMergeOutput(path: string, inputs: readonly string[]): void {
  checkReportPath(path);
  if (storedKindOf(path) !== 'report' || inputs.map(realPath).includes(realPath(path))) return;
  if (readReport(path).kind !== 'run') return;
  throw usageError(
    `cannot write the merged report ${path}`,
    'That file is the report of a single run, and is not among the reports to merge.',
    'The path after --report is the output. Give it a name of its own, as in --report merged.json.',
  );
}

/**
 * Tells an enclosing run not to write its report. With the preload and `TSWARN_REPORT` in a job's environment, `npx`
 * would otherwise replace the input with an empty report.
 */
function keepInputsFromOuterRuns({ run }: Settings): void {
  for (const { folder, earlierReport } of runChain(run))
    if (earlierReport !== undefined) new SpoolWriter(folder).take({ fact: 'read earlier report' });
}

function readExpected(value: unknown): number {
  if (/^[1-9]\d*$/.test(String(value))) return Number(value);
  throw usageError(
    `bad value for --expect: ${quote(value)}`,
    'That is not a count.',
    'Give the number of shards, from 1 up.',
  );
}

function choose<Choice extends string>(flag: string, value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => each === String(value).toLowerCase());
  if (choice !== undefined) return choice;
  throw usageError(
    `bad value for ${flag}: ${quote(value)}`,
    'That is not one of its values.',
    suggestChoice(String(value), choices),
  );
}

const SHARDS_HINT = 'Check that the shards wrote their reports there.';

/** The reports that the operands name. The baseline may lie among them, and is left out. */
function reportFiles(operands: readonly string[], baseline: string | undefined): string[] {
  const files = operands.flatMap(filesOf).filter((file) => !baseline || realPath(file) !== realPath(baseline));
  if (files.length > 0) return files;
  throw usageError('there is no report to read', 'The only file is the baseline.', SHARDS_HINT);
}

/** Expands a directory to the JSON files below it, which is how CI systems deliver the artifacts of shards. */
function filesOf(operand: string): string[] {
  const path = resolve(operand.replaceAll('\\', '/'));
  if (path.includes('*') && !exists(path)) return expand(path);
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.json'));
  const files = names.map((name) => join(path, name)).filter((file) => storedKindOf(file) !== 'baseline');
  if (files.length > 0) return files;
  throw usageError(`cannot use the folder ${path}`, 'It holds no .json file that could be a report.', SHARDS_HINT);
}

/** Expands a glob, because Windows shells do not. */
function expand(path: string): string[] {
  const picomatch: typeof import('picomatch') = require('picomatch/posix');
  const pattern = path.replaceAll('\\', '/');
  const base = pattern.slice(0, pattern.lastIndexOf('/', pattern.indexOf('*')) + 1);
  const glob = pattern.slice(base.length);
  const names = exists(base) ? readdirSync(base, { recursive: glob.includes('/'), encoding: 'utf8' }) : [];
  const files = names.filter((name) => picomatch.isMatch(name.replaceAll('\\', '/'), glob));
  if (files.length > 0) return files.sort().flatMap((name) => filesOf(join(base, name)));
  throw usageError(`cannot use the reports ${path}`, 'No file matches.', SHARDS_HINT);
}
