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
  /** Node's code. A removal that has none gets a code from tswarn, which starts with `REMOVED_`. */
  readonly code: string;
  readonly api: string;
  /** Labels for probed functions other than the one that `api` names, such as `url.resolve()` under `url.parse()`. */
  readonly otherApis?: Readonly<Record<string, string>>;
  /**
   * The major version at which each state begins, in order. Before the first, it is silent. 20 means "20 or earlier".
   */
  readonly since: Readonly<Partial<Record<State, number>>>;
  /** The first major that has the API, where that is later than 20. */
  readonly addedIn?: number;
  /** What to use in its place. Where there is nothing, `instead` says what to do. */
  readonly replacement?: string;
  readonly instead?: string;
  /** The name of Node's official codemod, for `npx codemod`. */
  readonly codemod?: string;
  /**
   * Set if an argument's value is deprecated rather than the API. The calling line may only have passed that value on.
   */
  readonly isAboutValue?: true;
  /** Node's message, which a probe needs before Node emits it. `name` is the function or module that was used. */
  readonly text?: string | ((name: string, args: readonly unknown[]) => string);
  /** The probes that detect every use. Absent if that is impossible without changing the program's behaviour. */
  readonly probes?: readonly Probe[];
  /** Matches the crash that it causes after its removal, for crashes whose stack has no line of the program. */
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

/** The versions of Node that the table of deprecations was measured on. */
export const MAJORS: readonly number[] = [20, 21, 22, 23, 24, 25, 26];

export const NEWEST_MAJOR = Math.max(...MAJORS);

/** The major in a version as people write it: `26`, `v26`, `26.x` or `26.1.0`. */
export function majorOf(version: string): number | undefined {
  const major = /^v?(\d{1,3})(\.(\d+|x|\*)){0,2}$/i.exec(version.trim())?.[1];
  return major === undefined ? undefined : Number(major);
}
