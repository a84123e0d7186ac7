import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { detachString } from '../../base/text/clip.js';
import { inForce } from '../decide/in-force.js';
import { currentScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import type { Facts } from '../warning/blame/facts.js';
import { TswarnWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import type { Outcome } from '../warning/outcome.js';
import type { Place } from '../warning/place.js';

/** An earlier warning, kept so that a failed assertion can explain where the expected warning went. */
export interface PastWarning {
  readonly kind: Kind;
  readonly message: string;
  readonly place: Place | undefined;
  readonly outcome: Outcome;
  readonly testName: string | undefined;
}

/** `onceBy` is undefined if the warning has merely been seen exactly once, as when a library keeps its own flag. */
export type OnceOnlyWarning = PastWarning & Pick<Facts, 'onceBy'>;

export type ChildKind = 'worker thread' | 'child process';

/** What happened while an assertion waited. */
export interface Activity {
  readonly recent: readonly (PastWarning & { scope: Scope })[];
  /** A worker or child process that was started in the assertion's scope. Scopes do not extend into those. */
  readonly startedChild: ChildKind | undefined;
}

const MAX_ONCE_ONLY = 500;
const MAX_RECENT = 100;

const onceOnly = new Map<string, OnceOnlyWarning>();
/**
 * Warnings seen exactly once, by kind and text. The value becomes undefined on the second time. The kind is held
 * weakly, so that its class can be garbage-collected.
 */
const cameOnce = new Map<string, (Omit<PastWarning, 'kind'> & { kind: WeakRef<Kind> }) | undefined>();
let codesLookedAt = 0;

/** The latest warnings from anywhere in the thread, kept only while some assertion is waiting. */
class RecentWarnings {
  #warnings: (PastWarning & { scope: Scope; serial: number })[] = [];
  #serial = 0;
  readonly #watchers = new Map<Scope, ChildKind | undefined>();
  readonly #onWorker = (): void => this.noteChild('worker thread');
  readonly #onChild = (): void => this.noteChild('child process');

  note(emission: Emission, scope: Scope, outcome: Outcome): void {
    if (this.#watchers.size === 0) return;
    this.#warnings.push({ ...pastWarningOf(emission, scope, outcome), scope, serial: this.#serial++ });
    if (this.#warnings.length > MAX_RECENT) this.#warnings.shift();
  }

  /**
   * Node's diagnostics channels report workers and async children. In a run, the spawn hook reports sync children too.
   */
  noteChild(startedChild: ChildKind): void {
    for (let scope: Scope | undefined = currentScope(); scope !== undefined; scope = scope.parent)
      if (this.#watchers.has(scope)) this.#watchers.set(scope, startedChild);
  }

  /** Starts keeping warnings. The returned function stops, and returns what happened in between. */
  watch(scope: Scope): () => Activity {
    const start = this.#serial;
    if (this.#watchers.set(scope, undefined).size === 1) this.#listen(subscribe);
    return () => {
      const recent = this.#warnings.filter(({ serial }) => serial >= start);
      const startedChild = this.#watchers.get(scope);
      this.#watchers.delete(scope);
      if (this.#watchers.size === 0) this.#stop();
      return { recent, startedChild };
    };
  }

  #stop(): void {
    this.#warnings = [];
    this.#listen(unsubscribe);
  }

  #listen(change: typeof subscribe): void {
    change('worker_threads', this.#onWorker);
    change('child_process', this.#onChild);
  }
}

export const recentWarnings = new RecentWarnings();

const watchersByScope = new WeakMap<Scope, Set<(emission: Emission) => void>>();

/** The functions to call with each warning that this scope receives, or that a test inside it receives. */
export function watchersOf(scope: Scope): Set<(emission: Emission) => void> {
  const watchers = watchersByScope.get(scope) ?? new Set();
  watchersByScope.set(scope, watchers);
  return watchers;
}

function callWatchers(emission: Emission, scope: Scope): void {
  const isTest = scope === scope.test;
  for (let each: Scope | undefined = scope; each !== undefined; each = isTest ? each.parent : undefined)
    for (const watcher of watchersByScope.get(each) ?? []) watcher(emission);
}

/**
 * Keeps what failed assertions need for their hints. This captures a stack for the first warning of each code, and for
 * every warning while an assertion is running.
 */
export function remember(emission: Emission, scope: Scope, outcome: Outcome): void {
  recentWarnings.note(emission, scope, outcome);
  callWatchers(emission, scope);
  const origin = emission.knownOrigin;
  if (!emission.kind.isNoted || origin?.facts.onceBy !== undefined) noteOnceOnly(emission, scope, outcome);
  if (
    origin !== undefined &&
    origin.facts.onceBy === undefined &&
    (outcome === 'recorded' || inForce.tests !== undefined)
  )
    noteFirst(emission, scope, outcome);
}

/** Returns the earlier warnings that will not, or may not, be emitted again. */
export function onceOnlyWarnings(): OnceOnlyWarning[] {
  const single = [...cameOnce.values()].flatMap((past) => {
    const kind = past?.kind.deref();
    return past && kind ? { ...past, kind, onceBy: undefined } : [];
  });
  return [...onceOnly.values(), ...single];
}

/** Called when a runner reloads all modules for the next test file, which resets their "already warned" flags. */
export function forgetWhatCameOnce(): void {
  cameOnce.clear();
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

function noteFirst(emission: Emission, scope: Scope, outcome: Outcome): void {
  const { kind, message } = emission;
  if (kind.category === TswarnWarning) return;
  const key = `${kind}\0${message.slice(0, 200)}`;
  if (cameOnce.has(key)) cameOnce.set(key, undefined);
  else if (cameOnce.size < MAX_ONCE_ONLY)
    cameOnce.set(detachString(key), { ...pastWarningOf(emission, scope, outcome), kind: new WeakRef(kind) });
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
