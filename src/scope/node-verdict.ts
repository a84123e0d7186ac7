import { nodeFlagValues, wantsPendingDeprecations } from '../runtime/node-flags.js';
import { DeprecationWarning, PendingDeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/fields.js';
import { setup } from './setup.js';

const disabled: ReadonlySet<string> = new Set(nodeFlagValues('--disable-warning'));

/** Whether `--no-deprecation`, `--disable-warning` or depd's `NO_DEPRECATION` names this warning. */
export function isSilencedByFlag(emission: Emission): boolean {
  if (isDeprecation(emission) && process.noDeprecation) return true;
  if (emission.path === 'depd' && namesNamespace(process.env.NO_DEPRECATION, emission)) return true;
  return disabled.size > 0 && isDisabled(emission);
}

/** Node's flags match exact names. Only `warn()` extends them to subclasses. */
export function isDeprecation({ kind, path }: Emission): boolean {
  return kind.name === 'DeprecationWarning' || (path === 'warn' && kind.is(DeprecationWarning));
}

/** Whether Node would turn this warning into an uncaught exception. It does so in `emitWarning` only. */
export function isThrownByFlag(emission: Emission): boolean {
  const isNodes = emission.path === 'emitWarning' || emission.path === 'warn';
  return isNodes && isDeprecation(emission) && Boolean(process.throwDeprecation);
}

/** Whether `--trace-warnings` or `--trace-deprecation` asks for this warning's stack. */
export function isTraced(emission: Emission): boolean {
  return tracesEverything() || (Boolean(process.traceDeprecation) && isDeprecation(emission));
}

export function tracesEverything(): boolean {
  return Boolean(Reflect.get(process, 'traceProcessWarnings'));
}

export function isHiddenAsPending({ kind, path }: Emission): boolean {
  return (
    path === 'warn' && kind.is(PendingDeprecationWarning) && !setup.tests?.isCapturing && !wantsPendingDeprecations()
  );
}

/** Reads one of depd's lists of namespaces. */
export function namesNamespace(list: string | undefined, { particulars: { error } }: Emission): boolean {
  const namespace = error && readField(error, 'namespace')?.toLowerCase();
  return (list ?? '').split(/[ ,]+/).some((name) => name === '*' || (name !== '' && name.toLowerCase() === namespace));
}

function isDisabled({ kind, path }: Emission): boolean {
  if (disabled.has(kind.name) || (kind.code !== undefined && disabled.has(kind.code))) return true;
  return path === 'warn' && kind.names.some((name) => disabled.has(name));
}
