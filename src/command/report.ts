import { NEWEST_MAJOR } from '../base/deprecations/majors.js';
import { writeStderr } from '../base/runtime/output.js';
import { suggestChoice } from '../base/text/near-miss.js';
import { quote } from '../base/text/printable.js';
import { refusal } from '../base/text/refusal.js';
import { checkBaseline } from '../run/gates/baseline.js';
import { gateOptions } from '../run/gates/gate.js';
import { applyGates } from '../run/gates/gates.js';
import { serializeReport } from '../run/report/files/report-file.js';
import { localRootOf, mergeShards } from '../run/report/files/shards.js';
import { writeAtomically } from '../run/report/files/write-file.js';
import { byOwner } from '../run/report/formats/by-owner.js';
import { byPackage } from '../run/report/formats/by-package.js';
import { FORMATS } from '../run/report/formats/formats.js';
import { formatRemarks, lookFor } from '../run/report/formats/text.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { reportFiles } from './report-files.js';
import { CONFIG_FLAG, repeatWith, settingsFrom, VERBOSE_FLAG, VERDICT_FLAGS } from './setting-flags.js';

export const report: Command = {
  name: 'report',
  summary: 'merge JSON reports, apply the gates to the whole, and print it',
  operands: 'files',
  flags: {
    format: { value: 'name', help: `one of ${Object.keys(FORMATS).join(', ')}. The default is text` },
    by: { value: 'what', help: 'list the warnings by the package that raised them, or by the owner who must act' },
    expect: { value: 'count', help: 'fail unless there are this many reports' },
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

  const settings = settingsFrom(flags);
  const expected = expect === undefined ? undefined : readExpected(expect);
  const wantedRoot = checkBaseline(settings)?.root;
  const merged = mergeShards([...new Set(line.operands.flatMap(reportFiles))], {
    expected,
    root: settings.root,
    wantedRoot,
  });
  const root = localRootOf(merged, settings.root);
  // A `report` in the config file names where a run writes, which is likely one of the inputs.
  if (flags.report !== undefined && settings.report) {
    writeAtomically(settings.report, serializeReport(merged), 'report');
  }
  const judgement = applyGates(merged, {
    ...gateOptions(settings, repeatWith('report', line)),
    root,
    ...(expected !== undefined && { mustBeComplete: !settings.allowIncomplete }),
  });

  const groups = [...judgement.groups, ...judgement.notices];
  const target = settings.targetNode ?? NEWEST_MAJOR;
  const sections =
    division === undefined ? [{ groups }] : division === 'owner' ? byOwner(groups, target) : byPackage(groups);
  const isVerbose = flags.verbose === true;
  const output = FORMATS[format]({
    report: merged,
    judgement,
    sections,
    root,
    isVerbose,
    auditFor: division === 'owner' ? target : undefined,
  });
  process.stdout.write(output, () => writeStderr(formatRemarks(judgement.remarks, lookFor(2, isVerbose))));
  const { verdict = 'passes' } = merged.upgrade ?? {};
  return verdict !== 'passes' || judgement.remarks.some((remark) => remark.isFailure) ? 1 : 0;
}

function readExpected(value: unknown): number {
  if (/^[1-9]\d*$/.test(String(value))) return Number(value);
  throw refusal(
    `bad value for --expect: ${quote(value)}`,
    'That is not a count.',
    'Give the number of shards, from 1 up.',
  );
}

function choose<Choice extends string>(flag: string, value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => each === String(value).toLowerCase());
  if (choice !== undefined) return choice;
  throw refusal(
    `bad value for ${flag}: ${quote(value)}`,
    'That is not one of its values.',
    suggestChoice(String(value), choices),
  );
}
