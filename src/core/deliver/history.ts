import { detachString } from '../../base/text/clip.js';
import { inForce } from '../decide/in-force.js';
import type { Scope } from '../scope/scope.js';
import type { Facts } from '../warning/blame/facts.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import type { Outcome } from '../warning/outcome.js';
import type { Place } from '../warning/place.js';

/** A past warning, kept so that a failed assertion can say where the one it waited for went. */
export interface PastWarning {
  readonly kind: Kind;
  readonly message: string;
  readonly place: Place | undefined;
  readonly outcome: Outcome;
  readonly testName: string | undefined;
}

export type OnceOnlyWarning = PastWarning & Pick<Facts, 'onceBy'>;

const MAX_ONCE_ONLY = 500;
const MAX_RECENT = 100;

const onceOnly = new Map<string, OnceOnlyWarning>();
let codesLookedAt = 0;

/** The latest warnings from anywhere in the thread, kept only while some assertion is waiting. */
class RecentWarnings {
  #warnings: (PastWarning & { scope: Scope; serial: number })[] = [];
  #serial = 0;
  #watchers = 0;

  note(emission: Emission, scope: Scope, outcome: Outcome): void {
    if (this.#watchers === 0) return;
    this.#warnings.push({ ...pastWarningOf(emission, scope, outcome), scope, serial: this.#serial++ });
    if (this.#warnings.length > MAX_RECENT) this.#warnings.shift();
  }

  /** Starts to keep warnings. The function that it returns stops, and gives those that came meanwhile. */
  watch(): () => (PastWarning & { scope: Scope })[] {
    const start = this.#serial;
    this.#watchers++;
    return () => {
      const since = this.#warnings.filter(({ serial }) => serial >= start);
      if (--this.#watchers === 0) this.#warnings = [];
      return since;
    };
  }
}

export const recentWarnings = new RecentWarnings();

/** Takes a stack for the first warning of each code, and for every warning while an assertion waits. */
export function remember(emission: Emission, scope: Scope, outcome: Outcome): void {
  recentWarnings.note(emission, scope, outcome);
  if (!emission.kind.isNoted || emission.knownOrigin?.facts.onceBy !== undefined)
    noteOnceOnly(emission, scope, outcome);
}

/** The warnings whose emitters will not emit them again. */
export function onceOnlyWarnings(): OnceOnlyWarning[] {
  return [...onceOnly.values()];
}

function noteOnceOnly(emission: Emission, scope: Scope, outcome: Outcome): void {
  const { kind, source } = emission;
  const isWorthStack = !kind.isNoted && kind.code !== undefined && source.isForeign && codesLookedAt++ < MAX_ONCE_ONLY;
  kind.isNoted = true;
  const onceBy = (isWorthStack ? emission.origin : emission.knownOrigin)?.facts.onceBy;
  if (onceBy === undefined || onceOnly.size >= MAX_ONCE_ONLY) return;
  const key = kind.code ?? detachString(emission.message, 200);
  if (!onceOnly.has(key)) onceOnly.set(key, { ...pastWarningOf(emission, scope, outcome), onceBy });
}

function pastWarningOf(emission: Emission, scope: Scope, outcome: Outcome): PastWarning {
  const { kind, message, origin } = emission;
  return {
    kind,
    message: detachString(message, 1000),
    place: origin.blame,
    outcome,
    testName: inForce.tests?.testName(scope),
  };
}
