import { clip } from '../../base/text/clip.js';
import { Warning } from '../../core/warning/classes.js';
import { readField } from '../../core/warning/error-fields.js';

const MAX_TEXT_LENGTH = 20_000;

/**
 * Copies a `Warning` to a plain error. Runners serialize failures, and a field such as `emitter` or a bigint would
 * crash that.
 */
export function portable<Thrown>(thrown: Thrown): Thrown | Error {
  if (!(thrown instanceof Warning)) return thrown;
  const copy = new Error();
  for (const key of ['name', 'message', 'stack', 'code', 'detail']) {
    const text = readField(thrown, key);
    const enumerable = key === 'code' || key === 'detail';
    if (text === undefined) continue;
    Object.defineProperty(copy, key, {
      value: clip(text, MAX_TEXT_LENGTH),
      configurable: true,
      writable: true,
      enumerable,
    });
  }
  return copy;
}
