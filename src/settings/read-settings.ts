import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { exists, nearestPackageFolder, workingDirectory } from '../base/runtime/root.js';
import { shared } from '../base/runtime/shared-state.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import { likelyMistakeNotice, nearMissNotice } from '../core/rules/likely-mistakes.js';
import { parseRule } from '../core/rules/parse.js';
import type { ParsedRule } from '../core/rules/rule.js';
import type { Category } from '../core/warning/classes.js';
import { type ConfigFile, findConfigFile, readConfigFile } from './config-file.js';
import { FILE_KEYS, hasAny, hasGate, KEYS, SETTINGS, type Values } from './definitions.js';
import { type Inherited, markedFolder, type RunTerms, readInherited } from './inherited.js';
import {
  environmentLayer,
  fileLayers,
  flagLayer,
  type Layer,
  misspelledVariables,
  preloadQuery,
  specifierLayer,
  variable,
} from './layers.js';
import {
  dropGates,
  enclosingRun,
  hasOwnPreload,
  hasRunWithTestTable,
  keepOwnGates,
  withOuterRules,
  yieldBaseline,
} from './nesting.js';
import { type OptionalSources, optionalSourcesOf } from './optional-sources.js';
import { addCategories } from './read-categories.js';
import { type Context, PATH } from './value-types.js';

export interface Settings extends Values {
  root: string;
  file?: string | undefined;
  /** Whether the `test` table of that file is in force, if it has one. */
  usesTestTable?: boolean;
  /** Set by `config=none` on the preload's specifier. It also holds for a later `install()`. */
  readsNoConfig?: boolean;
  /** Lowest priority first. */
  rules: ParsedRule[];
  categories: Map<string, Category>;
  /** Where each value that was set came from. */
  sources: Partial<Record<keyof Values, string>>;
  /** Messages about settings that are valid but probably mistakes. */
  notices: string[];
  /** The enclosing run, which an ancestor process started. */
  run?: RunTerms | undefined;
  /** Whether this process has a run of its own inside that one. */
  hasInnerRun?: boolean;
  extras?: OptionalSources | undefined;
  /** Set in the `tswarn audit` or `tswarn upgrade` process itself, and not in its children. */
  ownsAudit?: boolean;
  /** The rules on the preload's specifier, as they were written. */
  specifierRules?: readonly string[];
}

/** What started tswarn in this process. `install()` counts as a preload. */
export type Starter = 'preload' | 'adapter' | 'command';

/**
 * Reads and validates the start-up settings. `stronger` are flags or `install()` options, which have the highest
 * priority.
 */
export function readSettings(starter: Starter, ...stronger: Layer[]): Settings {
  const passed = readInherited();
  const run = enclosingRun(passed.run, starter === 'command' ? undefined : shared.ownedRun);
  // The command does not inherit flags or a config file. It still gets the rules of enclosing runs, further down.
  const inherited = starter === 'command' ? {} : passed;
  const environment = environmentLayer();
  const flags = [...(inherited.flags ? [flagLayer({ ...inherited.flags, filters: undefined })] : []), ...stronger];
  const settings: Settings = { root: '', rules: [], categories: new Map(), sources: {}, notices: [] };

  // Check `disable` first, so that it works even if other settings are invalid.
  for (const layer of [environment, ...flags]) applyValue(settings, layer, 'disable');
  if (settings.disable) return { ...settings, root: nearestPackageFolder() ?? workingDirectory() };

  const words = wordsAtLoad();
  const isAskedFor =
    starter !== 'preload' ||
    stronger.length > 0 ||
    (run !== undefined && !run.origins?.hasOwnPreload && hasOwnPreload(run));
  const query = preloadQuery();
  const preloaded = shared.preloaded as Settings | undefined;
  settings.readsNoConfig = starter === 'preload' && (preloaded ? preloaded.readsNoConfig : query.readsNoConfig);
  const choosers = settings.readsNoConfig ? [flagLayer({ config: 'none' }), ...flags] : flags;
  const { file, packageFolder } = chooseFile(choosers, inherited, run !== undefined && isAskedFor);
  settings.file = file?.path;
  settings.root = file ? realFolder(file.path) : (inherited.root ?? packageFolder ?? workingDirectory());
  settings.run = run;
  settings.specifierRules = query.rules;
  settings.usesTestTable = starter !== 'preload' || hasRunWithTestTable(run, file?.path);
  if (file !== undefined) applyFile(settings, file);
  for (const layer of [specifierLayer(query.rules), environment, ...flags]) applyLayer(settings, layer);

  settings.extras = optionalSourcesOf(settings, run?.extras);
  let newRules = settings.rules;
  if (run !== undefined) {
    settings.hasInnerRun = starter === 'command' || keepOwnGates(settings, run, isAskedFor);
    yieldBaseline(settings, run);
    ({ all: settings.rules, added: newRules } = withOuterRules(settings.rules, run));
  } else if (starter === 'preload' && stronger.length === 0 && markedFolder(words) !== undefined) {
    // This process opted out of a run, or outlived one, and the gates belonged to that run.
    dropGates(settings);
  }
  if (!settings.hasInnerRun) addFlagRules(settings, inherited);

  if (writesBaseline(settings) && settings.baseline === undefined && run === undefined) {
    const fix = 'Name one with --baseline, TSWARN_BASELINE or "baseline" in the config file.';
    const source = settings.sources[settings.updateBaseline ? 'updateBaseline' : 'pruneBaseline'];
    throw usageError(`${source} needs a baseline`, 'There is no file to write.', fix);
  }
  if (settings.report !== undefined && settings.report === settings.baseline) {
    const subject = `bad value for ${settings.sources.report}: ${quote(settings.report)}`;
    throw usageError(subject, 'The report would overwrite the baseline.', 'Give each a file of its own.');
  }
  // The run's main process has already reported misspelled variables.
  settings.notices = [...(run === undefined ? misspelledVariables() : []), ...misspelledNames(newRules, settings)];
  return settings;
}

/** Whether a warning can fail the process: by a gate, or by a start-up `error` rule. */
export function isEnforcing(settings: Settings): boolean {
  return hasGate(settings) || settings.rules.some(({ action }) => action === 'error');
}

export function writesBaseline(settings: Settings): boolean {
  return hasAny(settings, (setting) => setting.writesBaseline);
}

/** Whether a run that may have missed warnings has to fail. */
export function mustBeComplete(settings: Settings): boolean {
  return isEnforcing(settings) && !settings.allowIncomplete;
}

/** Whether warnings have to be counted, for a summary, a report or a gate. */
export function needsRun(settings: Settings): boolean {
  return hasAny(settings, (setting) => setting.gate ?? setting.needsRun);
}

/** Finds the config file. With `looksAfresh`, one above the working directory is preferred to the inherited one. */
function chooseFile(
  flags: Layer[],
  inherited: Inherited,
  looksAfresh: boolean,
): { file?: ConfigFile; packageFolder?: string } {
  const flagged = flags.findLast((layer) => layer.values.config !== undefined);
  const named = flagged?.values.config ?? variable('TSWARN_CONFIG');
  if (typeof named === 'string' && named.toLowerCase() === 'none') return { packageFolder: nearestPackageFolder() };
  if (flagged === undefined && named === inherited.config && inherited.file !== undefined && exists(inherited.file)) {
    const own = looksAfresh && named === undefined ? findConfigFile().file : undefined;
    return { file: own ?? readConfigFile(inherited.file) };
  }
  if (named === undefined) return findConfigFile();
  const layer = flagged ?? { values: { config: named }, source: () => 'TSWARN_CONFIG', dialect: 'literal' };
  return { file: readConfigFile(PATH.read(named, contextOf(layer, 'config'))) };
}

/**
 * Adds the `-W` rules of the enclosing command. They override the config file and the environment, but not `install()`.
 */
function addFlagRules(settings: Settings, { flags, run }: Inherited): void {
  const rules = ((flags?.filters ?? []) as unknown[]).map((rule) => ({
    ...parseRule(rule, '-W', 'literal'),
    outerRoot: run?.root,
  }));
  const fromCode = settings.rules.findIndex(({ source }) => source === 'install()');
  settings.rules.splice(fromCode < 0 ? settings.rules.length : fromCode, 0, ...rules);
}

function applyFile(settings: Settings, file: ConfigFile): void {
  const { top, test } = fileLayers(file);
  applyLayer(settings, top);
  if (test === undefined) return;
  // Outside tests, the table is only validated, on a copy that is thrown away.
  const copy = (): Settings => ({ ...settings, rules: [], sources: {}, categories: new Map(settings.categories) });
  applyLayer(settings.usesTestTable ? settings : copy(), test);
}

function applyLayer(settings: Settings, layer: Layer): void {
  const { filters = [], categories } = layer.values;
  if (!Array.isArray(filters)) contextOf(layer, 'filters').reject('That is not a list.', 'Put the rules in [ ].');
  for (const rule of filters as unknown[]) settings.rules.push(parseRule(rule, layer.source('filters'), layer.dialect));
  if (categories !== undefined) addCategories(settings.categories, categories, layer.source('categories'));
  for (const key of KEYS) applyValue(settings, layer, key);
}

/** One setting as one source gives it. Throws a usage error if the value is invalid. */
export function readValue<Name extends keyof Values>(layer: Layer, key: Name): Values[Name] {
  const value = layer.values[key];
  return (value === undefined ? undefined : SETTINGS[key].type.read(value, contextOf(layer, key))) as Values[Name];
}

function applyValue(settings: Settings, layer: Layer, key: keyof Values): void {
  if (layer.values[key] === undefined) return;
  Reflect.set(settings, key, readValue(layer, key));
  settings.sources[key] = layer.source(key);
}

function contextOf({ values, source, dialect, folder = workingDirectory() }: Layer, key: string): Context {
  const isText = dialect === 'literal';
  const reject = (problem: string, fix: string): never => {
    throw usageError(
      `bad value for ${isText ? '' : `"${key}" in `}${source(key)}: ${quote(values[key])}`,
      problem,
      fix,
    );
  };
  return { isText, folder, reject };
}

function misspelledNames(rules: readonly ParsedRule[], { categories, run }: Settings): string[] {
  const isUndeclared = (category: unknown): boolean => !categories.has(category as string);
  return [
    ...[...(run === undefined ? categories.keys() : [])]
      .filter((name) => FILE_KEYS.includes(name))
      .map(
        (name) =>
          `"${name}" is inside "categories", where it has no effect as a setting. In TOML, move it above [categories].`,
      ),
    ...rules.filter((rule) => isUndeclared(rule.category)).map(likelyMistakeNotice),
    ...[...(run === undefined ? categories.values() : [])]
      .filter(isUndeclared)
      .map((parent) => nearMissNotice(parent, '"categories"')),
  ].filter((text) => text !== undefined);
}

/** Stack frames name real paths, as Node's loader finds them, so the root has to be one. The working directory always is. */
function realFolder(file: string): string {
  return dirname(file) === workingDirectory() ? dirname(file) : realpathSync(dirname(file));
}
