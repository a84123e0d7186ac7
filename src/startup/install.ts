import { turnOffIfUnused } from '../hooks/on.js';
import { withRealFs } from '../runtime/real-fs.js';
import { workingDirectory } from '../runtime/root.js';
import { isHooked, shared } from '../runtime/shared-state.js';
import { stopLingering } from '../scope/context.js';
import { INHERITED_VARIABLE } from '../settings/inherited.js';
import type { InstallOptions } from '../settings/install-options.js';
import type { Layer } from '../settings/layers.js';
import { readSettings, type Settings } from '../settings/read-settings.js';
import { KEYS } from '../settings/table.js';
import { checkOptions } from '../text/check-options.js';
import { quote } from '../text/printable.js';
import { refusal } from '../text/refusal.js';
import { applySettings } from './apply-settings.js';

const OPTIONS = ['filters', 'config', 'categories', 'show', ...KEYS];

/** The calls of `install()` that have not been undone, oldest first. */
let layers: Layer[] = [];
/** The settings of the preload or a runner's adapter, which are back in force after the last undo. */
let base: Settings | undefined;
let restore: (() => void) | undefined;

/**
 * Does from code what the preload does, and returns a function that undoes it. The options beat the config file
 * and the environment, and their rules are added last.
 *
 * @example
 * const uninstall = install({ filters: ['once'], show: (warning) => logger.warn(warning) });
 */
export function install(options: InstallOptions = {}): () => void {
  const layer = readOptions(options);
  if (layers.length === 0) restore = snapshot();
  try {
    applyLayers([...layers, layer]);
  } catch (error) {
    applyLayers(layers);
    throw error;
  }
  return () => {
    if (layers.includes(layer)) applyLayers(layers.filter((other) => other !== layer));
  };
}

/** Takes up the settings that the preload read before the core was loaded. @internal */
export function adoptPreload(): void {
  if (base !== undefined || shared.preloaded === undefined) return;
  const settings = shared.preloaded as Settings;
  // An older preload has skipped the settings that it does not know.
  setBase(settings.specifierRules === undefined ? withRealFs(() => readSettings('preload')) : settings);
}

/** @internal */
export function setBase(settings: Settings): void {
  base = settings;
  restore = undefined;
  applyLayers(layers);
}

function applyLayers(next: Layer[]): void {
  const show = next.findLast((layer) => layer.values.show !== undefined)?.values.show as InstallOptions['show'];
  applySettings(next.length === 0 ? base : withRealFs(() => readSettings('preload', ...next)), show);
  layers = next;
  if (next.length > 0) return;
  restore?.();
  restore = undefined;
}

function snapshot(): () => void {
  const wasHooked = isHooked();
  const inherited = process.env[INHERITED_VARIABLE];
  return () => {
    if (inherited === undefined) delete process.env[INHERITED_VARIABLE];
    else process.env[INHERITED_VARIABLE] = inherited;
    stopLingering();
    if (!wasHooked) turnOffIfUnused();
  };
}

function readOptions(options: unknown): Layer {
  const values = checkOptions(options, OPTIONS, 'install');
  if (values.show !== undefined && typeof values.show !== 'function') {
    throw refusal(`install() got show: ${quote(values.show)}`, 'That is not a function.', 'Pass (warning) => { … }.');
  }
  const filters = [values.filters ?? []].flat();
  return { values: { ...values, filters }, source: () => 'install()', dialect: 'regex', folder: workingDirectory() };
}
