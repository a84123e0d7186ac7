import { stopsWorkingBy } from '../../base/deprecations/look-up.js';
import { plural } from '../../base/text/plural.js';
import type { Report } from '../report/entry.js';
import { headline } from '../report/formats/headline.js';
import type { Judgement, Remark } from '../report/judgement.js';
import { FIX_OR_ACCEPT, type GateOptions } from './gate.js';

/** The forecast: it fails on the uses of what Node removes by the target. It never says that an upgrade is safe. */
export function targetNodeGate(report: Report, options: GateOptions, soFar: Judgement): Partial<Judgement> {
  const { targetNode, updateBaseline } = options;
  if (targetNode === undefined || updateBaseline) return {};

  const groups = soFar.groups.filter(({ code }) => stopsWorkingBy(code, targetNode));
  const remarks: Remark[] = [];
  if (groups.length > 0) {
    const text = `${plural(groups.length, 'line uses', 'lines use')} an API that stops working by Node ${targetNode}:`;
    remarks.push({ isFailure: true, text, items: groups.map(headline), groups, advice: FIX_OR_ACCEPT });
  } else {
    const text = report.failed
      ? `there is no forecast for Node ${targetNode}, because the run failed, did not finish or is incomplete.`
      : `found nothing new that stops working by Node ${targetNode}. That is a forecast of what Node removes. Only code that ran was seen.`;
    remarks.push({ isFailure: false, text, advice: `To make sure: tswarn upgrade ${targetNode} -- <command>` });
  }

  // Reports from a run that did not look ahead hold only what its own Node warned of.
  if ((report.coverage.target ?? 0) < targetNode) {
    remarks.push({
      isFailure: options.mustBeComplete,
      text: `these reports were written without a target of ${targetNode} or later, so calls may be missing.`,
      advice: `Run each shard with --target-node ${targetNode}, or under tswarn audit.`,
    });
  }
  return { remarks };
}
