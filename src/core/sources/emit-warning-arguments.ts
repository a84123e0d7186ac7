import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/error-fields.js';
import { kindOfText } from '../warning/kind.js';
import type { Source } from '../warning/source.js';

/**
 * Reads every signature of `process.emitWarning`. Undefined for arguments that Node refuses, so that it does the refusing.
 * See `emitWarning` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/warning.js
 */
export function readEmitWarningCall(
  source: Source,
  callee: Callable,
  warning: unknown,
  second: unknown,
  third: unknown,
  fourth: unknown,
): Emission | undefined {
  const options =
    typeof second === 'object' && second !== null && !Array.isArray(second)
      ? (second as Record<string, unknown>)
      : undefined;
  const isCtorSecond = typeof second === 'function';
  const type = options ? options.type || 'Warning' : isCtorSecond ? undefined : second;
  const codeOrCtor = options ? options.code : isCtorSecond ? second : third;
  const code = typeof codeOrCtor === 'function' ? undefined : codeOrCtor;
  const ctor = typeof codeOrCtor === 'function' ? codeOrCtor : options ? options.ctor : fourth;
  const detail = options?.detail;
  if (!isOptionalText(type) || !isOptionalText(code)) return undefined;

  if (typeof warning === 'string') {
    return new Emission(source, kindOfText(type || 'Warning', code, warning), warning, callee, {
      detail: typeof detail === 'string' ? detail : undefined,
      ctor: typeof ctor === 'function' ? (ctor as Callable) : undefined,
    });
  }
  // Node refuses an error from another realm, which in a test sandbox is every error.
  const isAccepted = warning instanceof Error || (shared.sandbox !== undefined && isError(warning));
  return isAccepted ? Emission.ofError(source, warning, callee) : undefined;
}

export function isOptionalText(value: unknown): value is string | undefined {
  return typeof value === 'string' || value === undefined;
}
