import { stopsWorkingBy } from '../deprecations/look-up.js';
import type { Report } from '../report/entry.js';
import { headline } from '../report/formats/headline.js';
import type { Finding, Judgement } from '../report/judgement.js';
import { plural } from '../text/plural.js';
import { FIX_OR_ACCEPT, type GateOptions } from './gate.js';

/** Fails on the calls that stop working by the target. It never says that an upgrade is safe. */
export function targetNodeGate(report: Report, options: GateOptions, { groups }: Judgement): Partial<Judgement> {
  const { targetNode, updateBaseline } = options;
  if (targetNode === undefined || updateBaseline) return {};
  const items = groups.filter(({ code }) => stopsWorkingBy(code, targetNode)).map(headline);
  const findings: Finding[] = [];
  if (items.length > 0) {
    const text = `${plural(items.length, 'line uses', 'lines use')} an API that stops working by Node ${targetNode}:`;
    findings.push({ isFailure: true, text, items, advice: FIX_OR_ACCEPT });
  } else
    findings.push({
      isFailure: false,
      text: `found nothing new that stops working by Node ${targetNode}. Only code that ran was seen.`,
    });

  // Reports from a run that did not look ahead hold only what its own Node warned of.
  if ((report.coverage.target ?? 0) < targetNode) {
    const text = `these reports were written without a target of ${targetNode} or later, so calls may be missing.`;
    findings.push({
      isFailure: options.mustBeComplete,
      text,
      advice: `Run each shard with --target-node ${targetNode}, or under tswarn audit.`,
    });
  }
  return { findings };
}
