import { join } from 'node:path';
import { sharedCore } from '../../../base/runtime/shared-core.js';

interface JestConfig {
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  testResultsProcessor?: string;
  watchPlugins?: unknown[];
  projects?: unknown[];
}

/**
 * Adds tswarn to a Jest config, and keeps its preset, its environment and its own setup. The config may be a
 * function or a promise.
 *
 * @example
 * module.exports = withTswarn({ preset: 'ts-jest', testEnvironment: 'jsdom' });
 */
export function withTswarn<Config extends object>(config?: Config): Config {
  // The config is read in Jest's main process, before any worker starts, so the run begins here.
  sharedCore().attachRunner();
  if (typeof config === 'function')
    return (async (...args: unknown[]) => withTswarn(await Reflect.apply(config, undefined, args))) as Config;
  if (config instanceof Promise) return config.then(withTswarn) as Config;
  const given: JestConfig = config ?? {};
  const isWatching = process.argv.some((word) => /^--watch(All|-all)?(=true)?$/.test(word));
  const round = join(__dirname, 'jest-round.js');
  const rounds = isWatching && {
    testResultsProcessor: given.testResultsProcessor ?? round,
    watchPlugins: [...new Set([...(given.watchPlugins ?? []), round])],
  };
  const projects = given.projects?.map((project) => (typeof project === 'object' ? withSetup(project ?? {}) : project));
  return { ...withSetup(given), ...rounds, ...(projects && { projects }) } as Config;
}

function withSetup(config: JestConfig): JestConfig {
  const first = (name: string, files: string[] = []): string[] => [...new Set([join(__dirname, name), ...files])];
  return {
    ...config,
    setupFiles: first('jest-setup.js', config.setupFiles),
    setupFilesAfterEnv: first('jest-after-env.js', config.setupFilesAfterEnv),
  };
}
