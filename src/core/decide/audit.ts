// `tswarn audit` turns on extra sources of warnings. The project's rules, recorders and gates must behave as they do
// without the audit, so the audit remembers what the project itself asked for.

import { isPackageManagerCode } from '../../base/packages/tool.js';
import type { ConsoleMethod } from '../../base/runtime/console-method.js';
import type { Verdict } from './decide.js';
import { inForce } from './in-force.js';

export interface Audit {
  /** The sources that would be on without the audit. */
  readonly asked: {
    readonly methods: readonly ConsoleMethod[];
    readonly everyCall: boolean;
    readonly target: number | undefined;
  };
  /** The rules on the audit's own command line. */
  readonly rules: readonly string[];
}

/**
 * Adjusts the verdict for a warning that only the audit sees. Any rule may ignore it, but only the audit's own `-W`
 * rules may throw it.
 */
export function auditVerdict(verdict: Verdict): Verdict {
  const { action, outcome, rule } = verdict;
  const hides = action === 'ignore' || (action === 'flag' && outcome !== 'thrown');
  const isAuditsRule = rule?.source === '-W' && inForce.audit?.rules.includes(rule.text) === true;
  return hides || (action === 'error' && isAuditsRule) ? verdict : { action: 'always' };
}

/** Whether `everyCall` is on only for the audit. Calls inside the package manager always count as audit-only. */
export function isEachLineForAudit(blamedPackage?: string): boolean {
  const { audit } = inForce;
  return audit !== undefined && (!audit.asked.everyCall || isPackageManagerCode(blamedPackage));
}

/** Whether this console method is hooked only for the audit. */
export function isConsoleMethodForAudit(method: ConsoleMethod): boolean {
  return inForce.audit?.asked.methods.includes(method) === false;
}

/** Returns the target Node version that the project asked for, ignoring the one that an audit sets by itself. */
export function projectTarget(target: number | undefined): number | undefined {
  return inForce.audit === undefined ? target : inForce.audit.asked.target;
}
