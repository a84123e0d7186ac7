import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { attempt } from '../../../base/runtime/debug.js';
import { exitOnUsageError } from '../../../base/runtime/exit-on-usage-error.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import { loadingFile } from '../loading-file.js';
import { checkJestVersion } from './supported.js';

interface JestConfig {
  preset?: string;
  rootDir?: string;
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  testResultsProcessor?: string;
  watchPlugins?: unknown[];
  projects?: unknown[];
}

/**
 * Adds tswarn to a Jest config, and keeps its preset, its environment and its own setup. Inline `projects`, also those
 * of its preset, get the adapter too. On a Jest before 28, it prints why that cannot work and exits with 2.
 *
 * @param config A Jest config, or a function or a promise that gives one. Defaults to an empty config.
 * @returns The config with the adapter, in the same form.
 * @example
 * module.exports = withTswarn({ preset: 'ts-jest', testEnvironment: 'jsdom' });
 */
export function withTswarn<Config extends object>(config?: Config): Config {
  exitOnUsageError(checkJestVersion);
  // The config is read in Jest's main process, before any worker starts, so the run begins here.
  sharedCore().attachRunner();
  const configFile = loadingFile();
  return addAdapter(config, configFile === undefined ? '.' : dirname(configFile)) as Config;
}

/** `folder` is the directory of the config file. */
function addAdapter(config: object | undefined, folder: string): object {
  if (typeof config === 'function')
    return async (...args: unknown[]) => addAdapter(await Reflect.apply(config, undefined, args), folder);
  if (config instanceof Promise) return config.then((resolved) => addAdapter(resolved, folder));
  const given: JestConfig = config ?? {};
  const isWatching = process.argv.some((word) => /^--watch(All|-all)?(=true)?$/.test(word));
  const round = join(__dirname, 'jest-round.js');
  const rounds = isWatching && {
    testResultsProcessor: given.testResultsProcessor ?? round,
    watchPlugins: [...new Set([...(given.watchPlugins ?? []), round])],
  };
  const { preset, rootDir = '.' } = given;
  const listed = given.projects ?? (preset ? projectsOfPreset(preset, resolve(folder, rootDir)) : undefined);
  const projects = listed?.map((project) => (typeof project === 'object' ? withSetup(project ?? {}) : project));
  return { ...withSetup(given), ...rounds, ...(projects && { projects }) };
}

function withSetup(config: JestConfig): JestConfig {
  const first = (name: string, files: string[] = []): string[] => [...new Set([join(__dirname, name), ...files])];
  return {
    ...config,
    setupFiles: first('jest-setup.js', config.setupFiles),
    setupFilesAfterEnv: first('jest-after-env.js', config.setupFilesAfterEnv),
  };
}

/** The endings that Jest tries for a preset, in its order. */
const ENDINGS = ['', '.json', '.js', '.cjs', '.mjs'];

/**
 * The `projects` of a Jest preset, such as jest-expo's. Jest applies no setup file of the outer config to them. A preset
 * that cannot be loaded gives undefined, and is left for Jest to report.
 */
function projectsOfPreset(preset: string, rootDir: string): unknown[] | undefined {
  const name = preset.replace('<rootDir>', () => rootDir);
  const isPath = name.startsWith('.') || isAbsolute(name);
  const stems = [...(isPath ? [name] : []), `${name}/jest-preset`];
  const load = createRequire(join(rootDir, 'package.json'));
  for (const specifier of stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending))) {
    const file = attempt(`resolve ${specifier}`, () => load.resolve(specifier));
    if (file === undefined) continue;
    const exported = attempt(`load ${file}`, () => load(file));
    const projects: unknown = (exported?.default ?? exported)?.projects;
    return Array.isArray(projects) ? projects : undefined;
  }
  return undefined;
}
