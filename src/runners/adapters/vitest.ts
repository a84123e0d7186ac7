import { join } from 'node:path';
import { sharedCore } from '../../shared-core.js';

/** The part of a Vitest plugin that tswarn uses. Spelled out, so that these types need no Vitest. */
export interface TswarnPlugin {
  name: string;
  config(): object;
  configureVitest(context: { vitest: { config: { watch?: boolean; reporters: unknown[] } } }): void;
}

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
    config: () => ({ test: { setupFiles: [join(__dirname, 'vitest-setup.mjs')] } }),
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
