import { channel } from 'node:diagnostics_channel';
import { attempt } from '../../base/runtime/debug.js';
import { Guard } from '../../base/runtime/guard.js';
import { CHANNEL_NAME } from '../../base/runtime/shared-state.js';
import { assertRoomForRegexes } from '../../base/runtime/stack-room.js';
import { auditVerdict } from '../decide/audit.js';
import { decide, isRepeat, type Verdict } from '../decide/decide.js';
import { inForce } from '../decide/in-force.js';
import { learnShortcut } from '../decide/shortcut.js';
import { isHiddenByPatch } from '../hooks/listeners.js';
import type { ParsedRule } from '../rules/rule.js';
import { processScope, type Scope } from '../scope/scope.js';
import type { Emission } from '../warning/emission.js';
import type { Outcome, WarningEvent } from '../warning/outcome.js';
import type { Delivery } from './deliver.js';
import { noteFault, recovering } from './faults.js';
import { remember } from './history.js';
import { failForRule } from './policy-errors.js';
import { printWaitingAtExit } from './to-node.js';

export const warningChannel = channel(CHANNEL_NAME);

const routing = new Guard();
const counting = new Guard();

/** Applies the rules to a warning, notifies recorders, the collector and subscribers, and returns how to deliver it. */
export function route(emission: Emission, scope: Scope): Delivery {
  if (routing.isEntered) return countOnly(emission, scope);
  routing.enter();
  try {
    assertRoomForRegexes();
    const decided = decide(emission, scope);
    const verdict = emission.auditShare === 'only' ? auditVerdict(decided) : decided;
    const { action, rule } = verdict;
    if (action !== 'ignore' && !isRepeat(emission, verdict, scope)) return act(emission, scope, verdict);
    if (rule !== undefined && scope === processScope) learnShortcut(emission.kind, rule);
    return settle(emission, scope, action === 'ignore' ? 'ignored' : 'repeated', rule, 'none');
  } catch (error) {
    noteFault(error);
    return 'print';
  } finally {
    routing.leave();
  }
}

/**
 * Handles Node's own warning for a call that a probe has already reported. That probe hit was counted, recorded or
 * thrown, so this only decides whether the program's listeners and stderr get Node's warning.
 */
export function routeNodeDuplicate(emission: Emission, scope: Scope): Delivery {
  const { collector, print } = inForce;
  // Outside a run, the probe hit itself was passed to Node.
  if (collector === undefined) return 'none';
  const { action, outcome } = recovering(() => decide(emission, scope), { action: 'always' });
  if (outcome === 'thrown') return 'crash';
  if (action === 'ignore' || action === 'error' || scope.nearestRecorder() !== undefined) return 'none';
  if (action === 'flag') return 'print';
  if (collector.isCollecting) return 'collected';
  return (print !== undefined && collector.hasStderrOfRun) || printInPlaceOfNode(emission) ? 'listeners' : 'print';
}

/** Whether `route()` is on the stack, as it is inside a `when` predicate, a `show` function or a channel subscriber. */
export function isInRoute(): boolean {
  return routing.isEntered;
}

/**
 * Handles a warning emitted from inside a `when`, a `show` or a subscriber. It is counted for the gates, but not passed
 * to those callbacks, which could loop.
 */
function countOnly(emission: Emission, scope: Scope): Delivery {
  const count = (): void => inForce.collector?.add(emission, 'shown', inForce.tests?.testName(scope));
  if (counting.isEntered) noteFault('counting one warning raised another');
  else recovering(() => counting.run(count), undefined);
  return 'print';
}

function act(emission: Emission, scope: Scope, { action, outcome, rule, setBy }: Verdict): Delivery {
  if (outcome === 'thrown') return settle(emission, scope, outcome, rule, 'crash');
  if (outcome !== undefined) {
    if (inForce.listsMuted?.(emission.kind) === 'for the audit') emission.auditShare = 'only';
    return settle(emission, scope, outcome, rule, emission.source.silence ? 'silent' : 'print');
  }
  if (emission.source.isAdvisory) {
    if (inForce.collector?.isCollecting) return settle(emission, scope, 'collected', undefined, 'none');
    return settle(emission, scope, 'shown', undefined, printInPlaceOfNode(emission) ? 'none' : 'print');
  }

  const recorder = scope.nearestRecorder();
  const isTaken =
    action === 'error' || recorder !== undefined || inForce.print !== undefined || inForce.collector !== undefined;
  if (isTaken && isHiddenByLoader(emission)) return settle(emission, scope, 'ignored', undefined, 'none');

  if (action === 'error' && rule !== undefined) {
    return settle(emission, scope, 'thrown', rule, asError(emission, scope, rule, setBy));
  }
  if (recorder !== undefined) {
    if (emission.auditShare !== 'only') recorder.record?.(emission);
    return settle(emission, scope, 'recorded', rule, 'none');
  }
  if (emission.source.isProbeHit && (inForce.print === undefined || !inForce.collector?.hasStderrOfRun)) {
    return settle(emission, scope, 'collected', rule, 'none');
  }
  if (inForce.collector?.isCollecting) {
    settle(emission, scope, 'collected', rule, 'collected');
    // Check again: if the run has already ended, the collector only finds out while adding the warning.
    return inForce.collector.isCollecting ? 'collected' : 'print';
  }
  return settle(emission, scope, 'shown', rule, printInPlaceOfNode(emission) ? 'listeners' : 'print');
}

function printInPlaceOfNode(emission: Emission): boolean {
  if (emission.source.printsItself) return false;
  return (
    attempt('print a warning in place of Node', () => {
      inForce.print?.(emission);
      return inForce.print !== undefined;
    }) ?? false
  );
}

function settle(
  emission: Emission,
  scope: Scope,
  outcome: Outcome,
  rule: ParsedRule | undefined,
  rest: Delivery,
): Delivery {
  const isGatedRepeat = outcome === 'repeated' && scope.nearestRecorder() === undefined;
  inForce.collector?.add(emission, outcome, inForce.tests?.testName(scope), isGatedRepeat);
  if (emission.auditShare === 'only') return rest;
  remember(emission, scope, outcome);
  if (warningChannel.hasSubscribers) {
    const test = inForce.tests?.runningTitle(scope);
    const event: WarningEvent = {
      warning: emission.warning,
      outcome,
      ...(rule && { rule: rule.text }),
      ...(test && { test }),
    };
    warningChannel.publish(event);
  }
  return rest;
}

function asError(emission: Emission, scope: Scope, rule: ParsedRule, setBy: Scope | undefined): Delivery {
  printWaitingAtExit();
  if (!emission.source.mayThrow) {
    failLater(emission, scope, rule, setBy);
    return 'print';
  }
  const isPolicy = setBy === undefined;
  if (inForce.tests === undefined) {
    if (isPolicy) failForRule(emission, rule);
  } else if (!inForce.tests.failFor(emission, scope, rule, isPolicy)) return 'none';
  return emission.hasCaller ? 'throw' : 'throw later';
}

/**
 * For a warning that cannot be thrown where it was emitted. A rule from code throws when its scope closes. Any other
 * rule fails the test when it ends, or the process at exit.
 */
function failLater(emission: Emission, scope: Scope, rule: ParsedRule, setBy: Scope | undefined): void {
  if (setBy !== undefined && setBy !== processScope && setBy.test !== setBy) setBy.dueError ??= emission.warning;
  else if (inForce.tests === undefined) failForRule(emission, rule);
  else inForce.tests.failFor(emission, scope, rule, true);
}

function isHiddenByLoader(emission: Emission): boolean {
  if (emission.kind.name !== 'ExperimentalWarning' || !emission.source.isForeign || emission.hasPassedPatches)
    return false;
  emission.hasPassedPatches = true;
  return isHiddenByPatch(emission.warning);
}
