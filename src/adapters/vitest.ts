import { join } from 'node:path';
import { sharedCore } from '../entries/shared-core.js';

/** The part of a Vitest plugin that tswarn uses. Spelled out, so that these types need no Vitest. */
export interface TswarnPlugin {
  name: string;
  config(config: object): object;
  configureVitest(context: { vitest: { config: { watch?: boolean; reporters: unknown[] } } }): void;
}

interface TestConfig {
  setupFiles?: string | string[];
  sequence?: object;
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
      // Changed in place, because a returned list would go after the user's, whose warnings would then escape.
      config.test ??= {};
      const others = [config.test.setupFiles ?? []].flat().filter((file) => file !== SETUP_FILE);
      config.test.setupFiles = [SETUP_FILE, ...others];
      config.test.sequence = { setupFiles: 'list', ...config.test.sequence };
      // Under jsdom, Vite serves only files from allowed folders, and tswarn may be installed above the root.
      return { server: { fs: { allow: [__dirname] } } };
    },
    configureVitest({ vitest: { config } }) {
      const lifecycle = sharedCore().attachRunner();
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
