import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { attempt } from '../../../base/runtime/debug.js';
import { isRecord } from '../../../base/runtime/is-record.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import { missingInternal } from '../missing-internal.js';

/** The part of a Vitest plugin that tswarn uses. Spelled out, so that these types need no Vitest. */
export interface TswarnPlugin {
  name: string;
  config(config: object): void;
  configureVitest(context: { vitest: object }): void;
}

interface TestConfig {
  setupFiles?: string | string[];
  sequence?: object;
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
 * The Vitest plugin.
 *
 * @example
 * export default defineConfig({ plugins: [tswarn()] });
 */
export function tswarn(): TswarnPlugin {
  return {
    name: 'tswarn',
    config(config: { test?: TestConfig }) {
      // The same config serves `vite dev` and `vite build`, which are none of tswarn's business.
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
      const setupFile = `${OWN_FOLDER}/${isAtLeast(version, 4, 1) ? 'vitest-setup.mts' : 'vitest-older-setup.mts'}`;
      // This changes the finished projects, because Vitest 5 builds inline ones from the config as it was before any plugin ran.
      for (const project of projects) if (!project.config.browser?.enabled) setUp(project, setupFile);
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

function setUp({ config, vite }: Vitest['projects'][number], setupFile: string): void {
  // tswarn's setup file goes before the user's, whose warnings would otherwise escape.
  config.setupFiles = [...new Set([setupFile, config.setupFiles ?? []].flat())];
  // Under jsdom, Vite serves only files from allowed folders, and tswarn may be installed above the root.
  const { allow } = vite.config.server.fs;
  if (!allow.includes(OWN_FOLDER)) allow.push(OWN_FOLDER);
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
