import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { misspellingNotice, nearMissNotice } from '../rules/misspelling.js';
import { parseRule } from '../rules/parse.js';
import type { ParsedRule } from '../rules/rule.js';
import { exists, nearestPackageFolder, workingDirectory } from '../runtime/root.js';
import { quote } from '../text/printable.js';
import { refusal } from '../text/refusal.js';
import type { Category } from '../warning/classes.js';
import { addCategories } from './categories.js';
import { type ConfigFile, findConfigFile, readConfigFile } from './config-file.js';
import { type Inherited, type Membership, readInherited } from './inherited.js';
import { type Context, KEY_NAMES, KEYS, readPath, type Values } from './keys.js';
import {
  environmentLayer,
  fileLayer,
  flagLayer,
  type Layer,
  misspelledVariables,
  specifierLayer,
  variable,
} from './layers.js';

export interface Settings extends Values {
  root: string;
  file?: string | undefined;
  /** Weakest first. */
  rules: ParsedRule[];
  categories: Map<string, Category>;
  /** Where each value that was set came from. */
  sources: Partial<Record<keyof Values, string>>;
  /** Things that are legal but look like slips. */
  notices: string[];
  /** The run of a process above this one. */
  run?: Membership | undefined;
}

/** The start-up settings. `stronger` are flags or `install()` options. Throws a refusal on any bad one. */
export function readSettings(...stronger: Layer[]): Settings {
  const inherited = readInherited();
  const environment = environmentLayer();
  const flags = [...(inherited.flags ? [flagLayer(inherited.flags)] : []), ...stronger];
  const settings: Settings = { root: '', rules: [], categories: new Map(), sources: {}, notices: [] };

  // The off switch has to work when the other settings are what is broken.
  for (const layer of [environment, ...flags]) applyValue(settings, layer, 'disable');
  if (settings.disable) return { ...settings, root: nearestPackageFolder() ?? workingDirectory() };

  const { file, packageFolder } = chooseFile(flags, inherited);
  settings.file = file?.path;
  settings.root = file ? realFolder(file.path) : (inherited.root ?? packageFolder ?? workingDirectory());
  settings.run = inherited.run && exists(inherited.run.folder) ? inherited.run : undefined;
  for (const layer of [...(file ? [fileLayer(file)] : []), specifierLayer(), environment, ...flags]) {
    applyLayer(settings, layer);
  }

  if (settings.updateBaseline && settings.baseline === undefined && settings.run === undefined) {
    const repair = 'Name one with --baseline, TSWARN_BASELINE or "baseline" in the config file.';
    throw refusal(`${settings.sources.updateBaseline} needs a baseline`, 'There is no file to write.', repair);
  }
  if (settings.report !== undefined && settings.report === settings.baseline) {
    const subject = `bad value for ${settings.sources.report}: ${quote(settings.report)}`;
    throw refusal(subject, 'The report would overwrite the baseline.', 'Give each a file of its own.');
  }
  // The first process has said it all already.
  if (settings.run === undefined) settings.notices = [...misspelledVariables(), ...misspelledNames(settings)];
  return settings;
}

/** Whether warnings have to be counted, for a summary, a report or a gate. */
export function needsRun({ summary, maxWarnings, baseline, report, unusedFilters = 'ignore' }: Settings): boolean {
  return summary === true || (maxWarnings ?? baseline ?? report) !== undefined || unusedFilters !== 'ignore';
}

/** Whether these settings change anything about how warnings are handled. */
export function needsToBeOn(settings: Settings): boolean {
  const { rules, format = 'node', traceResources = false, run } = settings;
  return rules.length > 0 || format !== 'node' || traceResources || run !== undefined || needsRun(settings);
}

function chooseFile(flags: Layer[], inherited: Inherited): { file?: ConfigFile; packageFolder?: string } {
  const flagged = flags.findLast((layer) => layer.values.config !== undefined);
  const named = flagged?.values.config ?? variable('TSWARN_CONFIG');
  if (typeof named === 'string' && named.toLowerCase() === 'none') return { packageFolder: nearestPackageFolder() };
  if (flagged === undefined && named === inherited.config && inherited.file !== undefined && exists(inherited.file)) {
    return { file: readConfigFile(inherited.file) };
  }
  if (named === undefined) return findConfigFile();
  const layer = flagged ?? { values: { config: named }, source: () => 'TSWARN_CONFIG', dialect: 'literal' };
  return { file: readConfigFile(readPath(named, contextOf(layer, 'config'))) };
}

function applyLayer(settings: Settings, layer: Layer): void {
  const { filters = [], categories } = layer.values;
  if (!Array.isArray(filters)) contextOf(layer, 'filters').reject('That is not a list.', 'Put the rules in [ ].');
  for (const rule of filters as unknown[]) settings.rules.push(parseRule(rule, layer.source('filters'), layer.dialect));
  if (categories !== undefined) addCategories(settings.categories, categories, layer.source('categories'));
  for (const key of KEY_NAMES) applyValue(settings, layer, key);
}

function applyValue(settings: Settings, layer: Layer, key: keyof Values): void {
  if (layer.values[key] === undefined) return;
  Reflect.set(settings, key, KEYS[key].read(layer.values[key], contextOf(layer, key)));
  settings.sources[key] = layer.source(key);
}

function contextOf({ values, source, dialect, folder = workingDirectory() }: Layer, key: string): Context {
  const isText = dialect === 'literal';
  const reject = (problem: string, repair: string): never => {
    throw refusal(
      `bad value for ${isText ? '' : `"${key}" in `}${source(key)}: ${quote(values[key])}`,
      problem,
      repair,
    );
  };
  return { isText, folder, reject };
}

function misspelledNames({ rules, categories }: Settings): string[] {
  const isUndeclared = (category: unknown): boolean => !categories.has(category as string);
  return [
    ...rules.filter((rule) => isUndeclared(rule.category)).map(misspellingNotice),
    ...[...categories.values()].filter(isUndeclared).map((parent) => nearMissNotice(parent, () => '"categories"')),
  ].filter((text) => text !== undefined);
}

/** Stack frames name real paths, so the root has to be one. The working directory always is. */
function realFolder(file: string): string {
  return dirname(file) === workingDirectory() ? dirname(file) : realpathSync.native(dirname(file));
}
