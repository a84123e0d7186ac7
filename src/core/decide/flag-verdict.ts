// Applies Node's own flags, such as `--no-deprecation` and `--trace-warnings`, to a warning.

import { lazy } from '../../base/runtime/memoize.js';
import { nodeFlagValues } from '../../base/runtime/node-flags.js';
import { DeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';

const disabledNames = lazy(() => new Set(nodeFlagValues('--disable-warning')));

/**
 * Whether `--no-deprecation`, `--disable-warning` or the source's own switch, such as `NO_DEPRECATION`, silences it.
 */
export function isSilencedByFlag(emission: Emission): boolean {
  if (isDeprecation(emission) && process.noDeprecation) return true;
  if (emission.source.flags.isSwitchedOff?.(emission)) return true;
  const disabled = disabledNames();
  return disabled.size > 0 && isNamedIn(disabled, emission);
}

/** Whether Node's `--*-deprecation` flags apply to this warning. */
export function isDeprecation({ kind, source }: Emission): boolean {
  return kind.name === 'DeprecationWarning' || (source.flags.coverSubclasses && kind.is(DeprecationWarning));
}

/** Whether Node would turn this warning into an uncaught exception. */
export function isThrownByFlag(emission: Emission): boolean {
  return emission.source.flags.throwDeprecation && isDeprecation(emission) && Boolean(process.throwDeprecation);
}

/** Whether `--trace-warnings` or `--trace-deprecation` asks for this warning's stack. */
export function isTraced(emission: Emission): boolean {
  return tracesEverything() || (Boolean(process.traceDeprecation) && isDeprecation(emission));
}

function tracesEverything(): boolean {
  return Boolean(Reflect.get(process, 'traceProcessWarnings'));
}

function isNamedIn(disabled: ReadonlySet<string>, { kind, source }: Emission): boolean {
  if (disabled.has(kind.name) || (kind.code !== undefined && disabled.has(kind.code))) return true;
  return source.flags.coverSubclasses && kind.names.some((name) => disabled.has(name));
}
