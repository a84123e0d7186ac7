import { withRealBuiltIns } from '../base/runtime/built-ins.js';
import { loadChunk } from '../base/runtime/code-cache.js';
import { lazy } from '../base/runtime/memoize.js';
import { loadWithoutStubs } from '../base/runtime/stubs.js';
import type { InstallOptions } from '../settings/install-options.js';

/**
 * Does from code what the preload does, and returns a function that undoes it. The options beat the config file
 * and the environment, and their rules are added last.
 *
 * @param options The settings. Each one that is left out comes from the environment or the config file.
 * @returns A function that undoes the call, and ends any summary, report or gate that it started.
 * @throws {TypeError} If an option, a variable or the config file is invalid.
 * @example
 * const uninstall = install({ filters: ['once'], show: (warning) => logger.warn(warning) });
 */
export function install(options: InstallOptions = {}): () => void {
  return setUpChunk().install(options);
}

/** The chunk of the core that reads and applies settings. It is loaded when first needed. @internal */
export const setUpChunk = lazy((): typeof import('./set-up.js') =>
  withRealBuiltIns(() => loadWithoutStubs(() => loadChunk('set-up.js', () => require('./set-up.js')))),
);
