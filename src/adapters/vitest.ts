import { join } from 'node:path';
import { sharedCore } from '../entries/shared-core.js';
import { isRecord } from '../text/is-record.js';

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
  readonly config: { watch?: boolean; reporters: unknown[] };
  readonly projects: readonly { config: TestConfig; vite: { config: { server: { fs: { allow: string[] } } } } }[];
}

const SETUP_FILE = join(__dirname, 'vitest-setup.mjs');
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
      const { config, projects } = vitest as Vitest;
      // On the finished projects, because Vitest 5 builds inline ones from the config as it was before any plugin ran.
      for (const project of projects) if (!project.config.browser?.enabled) setUp(project);
      // This hook runs once for each project.
      if (!config.watch || configured.has(config)) return;
      configured.add(config);
      config.reporters.push({
        onTestRunEnd(_modules: unknown, _errors: unknown, reason: string) {
          // After the other reporters.
          lifecycle.settle(() => lifecycle.concludeRound(reason === 'passed'));
        },
      });
    },
  };
}

function setUp({ config, vite }: Vitest['projects'][number]): void {
  // Before the user's, whose warnings would otherwise escape.
  config.setupFiles = [SETUP_FILE, ...[config.setupFiles ?? []].flat().filter((file) => file !== SETUP_FILE)];
  // Under jsdom, Vite serves only files from allowed folders, and tswarn may be installed above the root.
  const { allow } = vite.config.server.fs;
  if (!allow.includes(__dirname)) allow.push(__dirname);
}
