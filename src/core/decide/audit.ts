// What an audit turns on is the audit's own. No rule, recorder or gate inside it gets to see more because of it.

import type { ConsoleMethod } from '../../base/runtime/console-method.js';
import type { Verdict } from './decide.js';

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

/** The verdict on a warning that only the audit has seen. Any rule may hide it, and only the audit's own may throw it. */
export function auditVerdict(verdict: Verdict, audit: Audit | undefined): Verdict {
  const { action, rule } = verdict;
  const hides = action === 'ignore' || action === 'silence' || action === 'mute';
  const isAuditsRule = rule?.source === '-W' && audit?.rules.includes(rule.text) === true;
  return hides || (action === 'error' && isAuditsRule)
    ? verdict
    : { action: 'always', rule: undefined, setBy: undefined };
}
