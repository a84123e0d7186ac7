import { join } from 'node:path';
import { sharedCore } from '../entries/shared-core.js';

interface JestConfig {
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  testResultsProcessor?: string;
  projects?: unknown[];
}

const SETUP_FILE = join(__dirname, 'jest-setup.js');

/**
 * Adds tswarn to a Jest config, and keeps its preset, its environment and its own setup.
 *
 * @example
 * module.exports = withTswarn({ preset: 'ts-jest', testEnvironment: 'jsdom' });
 */
export function withTswarn<Config extends object>(config?: Config): Config {
  // The config is read in Jest's main process, before any worker starts, so the run begins here.
  sharedCore().attachRunner();
  const given: JestConfig = config ?? {};
  const isWatching = process.argv.some((word) => /^--watch(All|-all)?(=true)?$/.test(word));
  const rounds = isWatching && { testResultsProcessor: join(__dirname, 'jest-round.js') };
  const projects = given.projects?.map((project) => (typeof project === 'object' ? withSetup(project ?? {}) : project));
  return { ...rounds, ...withSetup(given), ...(projects && { projects }) } as Config;
}

function withSetup(config: JestConfig): JestConfig {
  const first = (files: string[] = []): string[] => [SETUP_FILE, ...files.filter((file) => file !== SETUP_FILE)];
  return { ...config, setupFiles: first(config.setupFiles), setupFilesAfterEnv: first(config.setupFilesAfterEnv) };
}
