import { stopsWorkingBy } from '../../base/deprecations/look-up.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { quote } from '../../base/text/printable.js';
import { plural } from '../../base/text/wording.js';
import { UNCHECKED_ASSERTION } from '../../core/decide/in-force.js';
import type { Values } from '../../settings/definitions.js';
import { mustBeComplete, type Settings } from '../../settings/read-settings.js';
import type { GateMessage, Judgement } from '../report/entry.js';
import { coverageOfEachRun, type Entry, isNotice, noticeEntry, type Report, totalCount } from '../report/entry.js';
import { headline } from '../report/formats/headline.js';
import { visibleGroups } from '../report/tally.js';
import { baselineGate } from './baseline.js';

/** The gates, in order. Those after `baselineGate` count only what the baseline does not accept. */
const GATES: readonly Gate[] = [
  completenessGate,
  unwatchedGate,
  errorRulesGate,
  baselineGate,
  targetNodeGate,
  budgetGate,
  unusedRulesGate,
];

export function applyGates(report: Report, options: GateOptions): Judgement {
  const visible = visibleGroups(report.entries);
  // No gate counts tswarn's own notices, so that a new notice cannot fail a build.
  const isSetApart = (group: Entry): boolean => isNotice(group) || group.advisory === true;
  const groups = visible.filter((group) => !isSetApart(group));
  let judgement: Judgement = { groups, notices: visible.filter(isSetApart), gateMessages: [] };
  for (const gate of GATES) {
    const { notices = [], gateMessages = [], ...narrowed } = gate(report, options, judgement);
    judgement = {
      ...judgement,
      ...narrowed,
      notices: [...judgement.notices, ...notices],
      gateMessages: [...judgement.gateMessages, ...gateMessages],
    };
  }
  return judgement;
}

/** The advice of a gate that counts what the rules and the baseline have left. */
const FIX_OR_ACCEPT = 'Fix them, ignore them with a rule, or accept them in a baseline.';

export type BaselineChange = 'update' | 'prune';

export interface GateOptions extends Values {
  readonly root: string;
  /** Returns the command that repeats this run and updates or prunes the baseline. */
  commandTo(change: BaselineChange): string;
  /** Whether an incomplete run fails, rather than getting a notice. */
  readonly mustBeComplete: boolean;
}

export function gateOptions(settings: Settings, commandTo: GateOptions['commandTo']): GateOptions {
  return { ...settings, commandTo, mustBeComplete: mustBeComplete(settings) };
}

/**
 * One check on a finished run. It receives the result of the earlier gates, and returns messages to add or a narrowed
 * `groups`.
 */
export type Gate = (report: Report, options: GateOptions, soFar: Judgement) => Partial<Judgement>;

/** Fails a run that may have missed warnings, so that seeing nothing is not taken for a pass. */
function completenessGate({ incomplete }: Report, { mustBeComplete }: GateOptions): Partial<Judgement> {
  if (incomplete.length === 0) return {};
  const gateMessage = mustBeComplete
    ? {
        text: 'this run is incomplete, so it cannot pass:',
        advice: 'To pass it all the same, use --allow-incomplete or TSWARN_ALLOW_INCOMPLETE=1.',
      }
    : { text: 'this run is incomplete, so warnings may be missing:' };
  return { gateMessages: [{ ...gateMessage, isFailure: mustBeComplete, items: incomplete }] };
}

/** Reports that a process ran unwatched. The other gates count its warnings like any others. */
function unwatchedGate({ entries }: Report): Partial<Judgement> {
  const count = totalCount(entries.filter(({ unwatched }) => unwatched));
  if (count === 0) return {};
  const text = `a process ran unwatched, and printed ${plural(count, 'warning')}, for which no line is known.`;
  const advice =
    'To have it watched, keep NODE_OPTIONS in its environment, and add to that variable rather than replace it.';
  return { gateMessages: [{ isFailure: false, text, advice }] };
}

/** Fails for `error` rules and failed assertions that could not be attributed to a running test. */
function errorRulesGate({ failures }: Report): Partial<Judgement> {
  const byHeading = groupBy(failures, (failure) =>
    failure.startsWith(UNCHECKED_ASSERTION)
      ? 'an assertion that no test waited for fails this run:'
      : 'an error rule fails this run:',
  );
  return { gateMessages: [...byHeading].map(([text, items]) => ({ isFailure: true, text, items })) };
}

/**
 * Fails on uses of APIs that Node removes by the target version. This is a forecast, and never claims that an upgrade
 * is safe.
 */
function targetNodeGate(report: Report, options: GateOptions, soFar: Judgement): Partial<Judgement> {
  const { targetNode, updateBaseline } = options;
  if (targetNode === undefined || updateBaseline) return {};

  const groups = soFar.groups.filter(({ code }) => stopsWorkingBy(code, targetNode));
  const hasLookedAhead = coverageOfEachRun(report).every(({ target = 0 }) => target >= targetNode);
  const gateMessages: GateMessage[] = [];
  if (groups.length > 0) {
    const text = `${plural(groups.length, 'line uses', 'lines use')} an API that stops working by Node ${targetNode}:`;
    gateMessages.push({ isFailure: true, text, items: groups.map(headline), groups, advice: FIX_OR_ACCEPT });
  } else {
    const text = report.failed
      ? `there is no forecast for Node ${targetNode}, because the run failed, did not finish or is incomplete.`
      : `found nothing new that stops working by Node ${targetNode}. That is a forecast of what Node removes. Only code that ran was seen.`;
    const advice = `To make sure: tswarn upgrade ${targetNode} -- <command>`;
    // A run on the target, or on a later Node, has nothing to upgrade to.
    const isAhead = report.coverage.nodes.every((major) => major < targetNode);
    if (hasLookedAhead) gateMessages.push({ isFailure: false, text, ...(isAhead && { advice }) });
  }

  // A run without that target only saw what its own Node warned about.
  if (!hasLookedAhead) {
    gateMessages.push({
      isFailure: options.mustBeComplete,
      text: `at least one of these reports was written without a target of ${targetNode} or later, so calls may be missing.`,
      advice: `Run each shard with --target-node ${targetNode}, or under tswarn audit.`,
    });
  }
  return { gateMessages };
}

/** Fails when more groups are left than `maxWarnings` allows. */
function budgetGate(_report: Report, options: GateOptions, { groups }: Judgement): Partial<Judgement> {
  const { maxWarnings, updateBaseline } = options;
  // Count each folded warning as a group, because it may have been one.
  const count = groups.reduce((sum, group) => sum + (group.folded ? group.count : 1), 0);
  if (maxWarnings === undefined || updateBaseline || count <= maxWarnings) return {};
  const text = `${plural(count, 'group')} of warnings, and maxWarnings allows ${maxWarnings}.`;
  return { gateMessages: [{ isFailure: true, text, groups, advice: FIX_OR_ACCEPT }] };
}

/**
 * Lists or fails for `ignore` rules that matched nothing. One from `useFilters()` is only listed, since its test may
 * not have run.
 */
function unusedRulesGate(report: Report, { unusedFilters = 'ignore' }: GateOptions): Partial<Judgement> {
  if (unusedFilters === 'ignore') return {};
  const { unusedFilters: items, unusedMarks = [] } = report;
  const marks = unusedMarks.map((mark) => noticeEntry(`The mark ${mark} is unused: it matched nothing.`));
  if (unusedFilters === 'warn') {
    return {
      notices: [
        ...items.map((rule) => noticeEntry(`The rule ${quote(rule)} is unused: it matched nothing.`)),
        ...marks,
      ],
    };
  }
  const text = `unusedFilters is "error", and ${plural(items.length, 'rule')} matched nothing:`;
  const gateMessages =
    items.length === 0 ? [] : [{ isFailure: true, text, items, advice: 'Remove what is no longer needed.' }];
  return { notices: marks, gateMessages };
}
