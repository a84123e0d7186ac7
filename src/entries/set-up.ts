// The chunk of the core that manages settings: those of the preload, of an adapter and of `install()` calls.

import { workingDirectory } from '../base/runtime/root.js';
import { isHooked, shared } from '../base/runtime/shared-state.js';
import { withRealFs } from '../base/runtime/stubs.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import { checkOptions } from '../core/api/check-options.js';
import { inForce } from '../core/decide/in-force.js';
import { turnOffIfUnused } from '../core/hooks/on.js';
import type { Undo } from '../core/hooks/patch.js';
import { contextSwitch } from '../core/scope/context.js';
import { KEYS } from '../settings/definitions.js';
import { INHERITED_VARIABLE } from '../settings/inherited.js';
import type { InstallOptions } from '../settings/install-options.js';
import type { Layer } from '../settings/layers.js';
import { readSettings, type Settings } from '../settings/read-settings.js';
import type { Lifecycle, SuitePath } from '../testing/lifecycle/runner.js';
import { applySettings, runChunk } from './startup/apply-settings.js';

const OPTIONS = ['filters', 'config', 'categories', 'show', ...KEYS];

/** The settings in force: a base from the preload or an adapter, with each `install()` call layered on top. */
class Installations {
  base: Settings | undefined;
  /** The calls that have not been undone, oldest first. */
  #layers: Layer[] = [];
  #restoreProcess: Undo | undefined;

  setBase(settings: Settings): void {
    this.base = settings;
    this.#restoreProcess = undefined;
    this.#apply(this.#layers);
  }

  add(layer: Layer): Undo {
    if (this.#layers.length === 0) this.#restoreProcess = snapshot();
    try {
      this.#apply([...this.#layers, layer]);
    } catch (error) {
      this.#apply(this.#layers);
      throw error;
    }
    return () => {
      if (this.#layers.includes(layer)) this.#apply(this.#layers.filter((other) => other !== layer));
    };
  }

  #apply(layers: Layer[]): void {
    const show = layers.findLast((layer) => layer.values.show !== undefined)?.values.show as InstallOptions['show'];
    // In a test run, install() must not take the `test` table away.
    const starter = inForce.tests === undefined ? 'preload' : 'adapter';
    applySettings(layers.length === 0 ? this.base : withRealFs(() => readSettings(starter, ...layers)), show);
    this.#layers = layers;
    if (layers.length > 0) return;
    this.#restoreProcess?.();
    this.#restoreProcess = undefined;
  }
}

const installations = new Installations();

export function install(options: InstallOptions): Undo {
  return installations.add(readOptions(options));
}

export function adoptPreload(): void {
  if (installations.base !== undefined) return;
  const settings = shared.preloaded as Settings;
  // An older preload has skipped the settings that it does not know.
  setBase(settings.specifierRules === undefined ? withRealFs(() => readSettings('preload')) : settings);
}

export function attachRunner(locate?: () => SuitePath): Lifecycle {
  return runChunk().attachRunner(locate, setBase);
}

function setBase(settings: Settings): void {
  installations.setBase(settings);
}

function snapshot(): () => void {
  const wasHooked = isHooked();
  const inherited = process.env[INHERITED_VARIABLE];
  return () => {
    if (inherited === undefined) delete process.env[INHERITED_VARIABLE];
    else process.env[INHERITED_VARIABLE] = inherited;
    contextSwitch.stopLingering();
    if (!wasHooked) turnOffIfUnused();
  };
}

function readOptions(options: unknown): Layer {
  const values = checkOptions(options, OPTIONS, 'install');
  if (values.show !== undefined && typeof values.show !== 'function') {
    throw usageError(
      `install() got show: ${quote(values.show)}`,
      'That is not a function.',
      'Pass (warning) => { … }.',
    );
  }
  const filters = [values.filters ?? []].flat();
  return { values: { ...values, filters }, source: () => 'install()', dialect: 'regex', folder: workingDirectory() };
}
