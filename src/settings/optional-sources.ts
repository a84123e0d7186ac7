import { CONSOLE_METHODS, type ConsoleMethod } from '../base/runtime/console-method.js';
import type { Values } from './definitions.js';

/**
 * The sources of warnings that are off by default. A process uses those of its own settings and of every enclosing run.
 */
export interface OptionalSources {
  /** The methods of the console that count as warnings. */
  readonly methods: readonly ConsoleMethod[];
  readonly everyCall: boolean;
  /** The major version of Node whose removals to check for, whether or not that is a gate. */
  readonly target: number | undefined;
  /**
   * Whether only an audit asks for the console, and so leaves out the project's own calls. It does not say whether there
   * is an audit, which `audit` does. The name stays because other installed versions read it from the environment.
   */
  readonly isAudit: boolean;
  /** Whether to list every deprecation that Node's flags silence, and not just those that stop working by the target. */
  readonly listsMuted?: boolean | undefined;
  /** Under an audit: the sources that would be on without it, and the rules of its own `-W`. */
  readonly audit?: { readonly asked: OptionalSources; readonly rules: readonly string[] } | undefined;
}

export const NO_SOURCES: OptionalSources = { methods: [], everyCall: false, target: undefined, isAudit: false };

export function optionalSourcesOf(values: Values, outer: OptionalSources | undefined): OptionalSources | undefined {
  return !values.console && !values.everyCall && values.targetNode === undefined
    ? outer
    : addSources(values, outer ?? NO_SOURCES);
}

export function addSources(values: Values, outer: OptionalSources): OptionalSources {
  const { console, everyCall, targetNode } = values;
  const asked = [console === true ? ['warn', 'error'] : console, outer.methods].flat();
  const target = Math.max(targetNode ?? 0, outer.target ?? 0) || undefined;
  return {
    methods: CONSOLE_METHODS.filter((method) => asked.includes(method)),
    everyCall: everyCall === true || target !== undefined || outer.everyCall,
    target,
    isAudit: outer.isAudit && !console,
    listsMuted: outer.listsMuted,
    audit: outer.audit && { ...outer.audit, asked: addSources(values, outer.audit.asked) },
  };
}

/** The sources that are on, as reports and baselines name them. */
export function sourceNames(extras: OptionalSources | undefined): string[] {
  const { methods = [], everyCall } = extras ?? {};
  return [...methods.map((method) => `console.${method}`), ...(everyCall ? ['everyCall'] : [])].sort();
}
