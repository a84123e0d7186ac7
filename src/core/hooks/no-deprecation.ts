import { callSites } from '../../base/runtime/call-sites.js';
import type { Undo } from './patch.js';

/**
 * Under `--no-deprecation`, Node's own deprecated functions never call `process.emitWarning`, so no hook would see them.
 * This hides the flag from their wrapper alone. Node checks it once more before it prints or tells a listener.
 * See `deprecate` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/util.js
 */
export function hookNoDeprecation(): Undo {
  const before = Object.getOwnPropertyDescriptor(process, 'noDeprecation');
  // A value that the program has set may be taken back, and Node must then still have its one warning to give.
  if (before?.value !== true || before.writable || !before.configurable) return () => {};
  Object.defineProperty(process, 'noDeprecation', {
    get: function get(): boolean {
      return callSites(get, 1)[0]?.getFileName() !== 'node:internal/util';
    },
  });
  return () => Object.defineProperty(process, 'noDeprecation', before);
}
