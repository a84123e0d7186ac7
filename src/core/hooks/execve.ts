import { accessSync, constants } from 'node:fs';
import { withRealFs } from '../../base/runtime/stubs.js';

/** What Node publishes just before it replaces the process. `env` holds `NAME=value` pairs, and may be changed. */
export interface Replacement {
  readonly execPath: string;
  readonly args: readonly string[];
  readonly env: string[];
}

/**
 * Calls back when `process.execve()` is about to end this program, which it does with no `'exit'` event.
 * See `execve` in https://github.com/nodejs/node/blob/v24.0.0/lib/internal/process/per_thread.js
 */
export function beforeExecve(listener: (replacement: Replacement) => void): () => void {
  const { subscribe, unsubscribe } = process.getBuiltinModule('node:diagnostics_channel');
  const onMessage = (message: unknown): void => {
    const replacement = message as Replacement;
    if (isExecutable(replacement.execPath)) listener(replacement);
  };
  subscribe('process.execve', onMessage);
  return () => unsubscribe('process.execve', onMessage);
}

/** Some versions of Node keep running after a failed `execve`, so a call that is going to fail must be ignored. */
function isExecutable(path: string): boolean {
  try {
    withRealFs(() => accessSync(path, constants.X_OK));
    return true;
  } catch {
    return false;
  }
}
