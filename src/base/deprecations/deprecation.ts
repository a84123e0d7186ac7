import type { Probe } from './probe.js';

/** What one major version of Node does about a deprecated API. */
export type State = keyof typeof STATES;

export const STATES = {
  silent: 'works, and says nothing',
  pending: 'warns only under --pending-deprecation',
  app: 'warns outside node_modules only',
  'app+': 'warns outside node_modules, and inside under --pending-deprecation',
  warns: 'warns',
  gone: 'is gone',
  throws: 'throws',
  ignored: 'has no effect',
  changed: 'gives another result',
  crashes: 'is an uncaught exception',
} as const;

export interface Deprecation {
  /** Node's own. What goes without one has a code of tswarn's, which starts with `REMOVED_`. */
  readonly code: string;
  readonly api: string;
  /** The major from which each state holds, in order. Before the first it is silent, and 20 stands for "or earlier". */
  readonly since: Readonly<Partial<Record<State, number>>>;
  /** The first major that has the API, where that is later than 20. */
  readonly addedIn?: number;
  /** What to use in its place. Where there is nothing, `instead` says what to do. */
  readonly replacement?: string;
  readonly instead?: string;
  /** Node's own, for `npx codemod`. */
  readonly codemod?: string;
  /** Whether Node objects to a value, which the calling line may only have handed on, rather than to the API. */
  readonly objectsToValue?: true;
  /** Node's own message, which a probe has to give before Node does. `name` is the function or the module in use. */
  readonly text?: string | ((name: string, args: readonly unknown[]) => string);
  /** How to see every use. Absent where that cannot be done without changing what a program sees. */
  readonly probes?: readonly Probe[];
  /** The error that it ends in, where that has no line of the program in its stack. */
  readonly crash?: RegExp;
}

/** Whether it works without a warning, unless `--pending-deprecation` asks for one. */
export function isQuiet(state: State): boolean {
  return state === 'silent' || state === 'pending';
}

export function isEnded(state: State): boolean {
  return !['silent', 'pending', 'app', 'app+', 'warns'].includes(state);
}

export function stateOn({ since }: Deprecation, major: number): State {
  return (Object.keys(since) as State[]).findLast((state) => (since[state] as number) <= major) ?? 'silent';
}

/** The first major on which it no longer works. */
export function removedIn({ since }: Deprecation): number | undefined {
  return Object.entries(since).find(([state]) => isEnded(state as State))?.[1];
}

/** Whether a probe sees each line that uses it, and not just an import. */
export function seesEachUse({ probes = [] }: Deprecation): boolean {
  return probes.some(({ type }) => type !== 'import');
}
