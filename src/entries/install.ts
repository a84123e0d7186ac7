import type { InstallOptions } from '../settings/install-options.js';
import { setUpPart } from './parts.js';

/**
 * Does from code what the preload does, and returns a function that undoes it. The options beat the config file
 * and the environment, and their rules are added last.
 *
 * @example
 * const uninstall = install({ filters: ['once'], show: (warning) => logger.warn(warning) });
 */
export function install(options: InstallOptions = {}): () => void {
  return setUpPart().install(options);
}
