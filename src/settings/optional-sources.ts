import { CONSOLE_METHODS, type ConsoleMethod } from '../runtime/console-method.js';
import type { Values } from './definitions.js';

/** The sources that are off until asked for. A process has those of its own settings, and of every run around it. */
export interface OptionalSources {
  /** The methods of the console that count as warnings. */
  readonly methods: readonly ConsoleMethod[];
  readonly everyCall: boolean;
  /** The major version of Node to look ahead to, whether or not that is a gate. */
  readonly target: number | undefined;
  /** Whether only an audit asks for the console, and so leaves out the project's own calls. */
  readonly isAudit: boolean;
  /** Whether to list every deprecation that Node's flags silence, and not just those that stop working by the target. */
  readonly listsMuted?: boolean | undefined;
}

export function optionalSourcesOf(
  { console, everyCall, targetNode }: Values,
  outer: OptionalSources | undefined,
): OptionalSources | undefined {
  if (!console && !everyCall && targetNode === undefined) return outer;
  const asked = [console === true ? ['warn', 'error'] : console, outer?.methods].flat();
  const target = Math.max(targetNode ?? 0, outer?.target ?? 0) || undefined;
  return {
    methods: CONSOLE_METHODS.filter((method) => asked.includes(method)),
    everyCall: everyCall === true || target !== undefined || outer?.everyCall === true,
    target,
    isAudit: outer?.isAudit === true && !console,
    listsMuted: outer?.listsMuted,
  };
}

/** The sources that are on, as reports and baselines name them. */
export function sourceNames(extras: OptionalSources | undefined): string[] {
  const { methods = [], everyCall } = extras ?? {};
  return [...methods.map((method) => `console.${method}`), ...(everyCall ? ['everyCall'] : [])].sort();
}
