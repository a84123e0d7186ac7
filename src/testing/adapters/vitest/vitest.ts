import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { attempt } from '../../../base/runtime/debug.js';
import { isRecord } from '../../../base/runtime/is-record.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import { missingInternal } from '../missing-internal.js';

/** The part of a Vitest plugin that tswarn uses. Spelled out, so that these types need no Vitest. */
export interface TswarnPlugin {
  /** The name by which Vite reports the plugin. */
  name: string;
  /**
   * Vite's hook, which starts the run and adds the plugin to inline projects.
   *
   * @param config The config that Vite has read.
   */
  config(config: object): void;
  /**
   * Vitest's hook, which adds tswarn's setup file to each project.
   *
   * @param context What Vitest passes to a plugin.
   */
  configureVitest(context: { vitest: object }): void;
}

interface TestConfig {
  setupFiles?: string | string[];
  sequence?: object;
  experimental?: { viteModuleRunner?: boolean };
  browser?: { enabled?: boolean };
  projects?: unknown[];
}

interface Vitest {
  readonly version: string;
  readonly config: { watch?: boolean; reporters: unknown[] };
  readonly projects: readonly { config: TestConfig; vite: { config: { server: { fs: { allow: string[] } } } } }[];
}

/** Vite knows a file by its path with forward slashes, also on Windows. */
const OWN_FOLDER = __dirname.replaceAll(sep, '/');
const configured = new WeakSet<object>();

/**
 * Creates the Vitest plugin, which gives each test its own scope, adds `toWarn` and prints the summary.
 *
 * @returns The plugin. It does nothing under `vite dev` and `vite build`, and stops a Vitest before 3.1 with a `TypeError`.
 * @example
 * export default defineConfig({ plugins: [tswarn()] });
 */
export function tswarn(): TswarnPlugin {
  return {
    name: 'tswarn',
    config(config: { test?: TestConfig }) {
      // The same config is used by `vite dev` and `vite build`, where the plugin does nothing.
      if (process.env.VITEST === undefined) return;
      if (!isAtLeast(runningVersion(), 3, 1))
        throw missingInternal('Vitest', 'configureVitest hook', 'Vitest 3.1 or later');
      // Vitest calls the other hook only for projects that have the plugin, and the gates must not depend on that.
      sharedCore().attachRunner();
      config.test ??= {};
      config.test.sequence = { setupFiles: 'list', ...config.test.sequence };
      for (const project of config.test.projects ?? []) {
        if (isRecord(project)) project.plugins = [tswarn(), project.plugins];
      }
    },
    configureVitest({ vitest }) {
      const lifecycle = sharedCore().attachRunner();
      const { config, projects, version } = vitest as Vitest;
      // This changes the finished projects, because Vitest 5 builds inline ones from the config as it was before any plugin ran.
      for (const project of projects) if (!project.config.browser?.enabled) setUp(project, version);
      // This hook runs once for each project.
      if (!config.watch || configured.has(config)) return;
      configured.add(config);
      config.reporters.push({
        onTestRunEnd(_modules: unknown, _errors: unknown, reason: string) {
          // The summary has to come after the output of the other reporters.
          lifecycle.settle(() => lifecycle.concludeRound(reason === 'passed'));
        },
      });
    },
  };
}

function setUp({ config, vite }: Vitest['projects'][number], version: string): void {
  const setupFile = `${OWN_FOLDER}/${setupFileFor(config, version)}`;
  // tswarn's setup file goes before the user's, whose warnings would otherwise escape.
  config.setupFiles = [...new Set([setupFile, config.setupFiles ?? []].flat())];
  // Under jsdom, Vite serves only files from allowed folders, and tswarn may be installed above the root.
  const { allow } = vite.config.server.fs;
  if (!allow.includes(OWN_FOLDER)) allow.push(OWN_FOLDER);
}

function setupFileFor({ experimental }: TestConfig, version: string): string {
  if (!isAtLeast(version, 4, 1)) return 'vitest-older-setup.mts';
  // Without Vite's module runner, Node loads the file, and refuses TypeScript inside node_modules.
  return experimental?.viteModuleRunner === false ? 'vitest-setup.mjs' : 'vitest-setup.mts';
}

function runningVersion(): string | undefined {
  return attempt(
    "read Vitest's version",
    () => createRequire(realpathSync(process.argv[1] ?? ''))('vitest/package.json').version,
  );
}

function isAtLeast(version: string | undefined, major: number, minor: number): boolean {
  const [itsMajor = Infinity, itsMinor = 0] = version?.split('.').map(Number) ?? [];
  return itsMajor > major || (itsMajor === major && itsMinor >= minor);
}
