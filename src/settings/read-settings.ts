import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { exists, nearestPackageFolder, workingDirectory } from '../base/runtime/root.js';
import { shared } from '../base/runtime/shared-state.js';
import { quote } from '../base/text/printable.js';
import { refusal } from '../base/text/refusal.js';
import { likelyMistakeNotice, nearMissNotice } from '../core/rules/likely-mistakes.js';
import { parseRule } from '../core/rules/parse.js';
import type { ParsedRule } from '../core/rules/rule.js';
import type { Category } from '../core/warning/classes.js';
import { type ConfigFile, findConfigFile, readConfigFile } from './config-file.js';
import { hasAny, hasGate, KEYS, SETTINGS, type Values } from './definitions.js';
import { type Inherited, markedFolder, type RunTerms, readInherited } from './inherited.js';
import {
  environmentLayer,
  fileLayer,
  flagLayer,
  type Layer,
  misspelledVariables,
  specifierLayer,
  specifierRules,
  variable,
} from './layers.js';
import { dropGates, enclosingRun, hasOwnPreload, keepOwnGates, withOuterRules, yieldBaseline } from './nesting.js';
import { type OptionalSources, optionalSourcesOf } from './optional-sources.js';
import { addCategories } from './read-categories.js';
import { type Context, PATH } from './value-types.js';

export interface Settings extends Values {
  root: string;
  file?: string | undefined;
  /** Weakest first. */
  rules: ParsedRule[];
  categories: Map<string, Category>;
  /** Where each value that was set came from. */
  sources: Partial<Record<keyof Values, string>>;
  /** Things that are legal but are likely mistakes. */
  notices: string[];
  /** The run of a process above this one. */
  run?: RunTerms | undefined;
  /** Whether this process has a run of its own inside that one. */
  hasInnerRun?: boolean;
  extras?: OptionalSources | undefined;
  /** Set in the command that runs an audit or an upgrade, and not in the processes beneath it. */
  isAudit?: boolean;
  /** The rules on the preload's specifier, as they were written. */
  specifierRules?: readonly string[];
}

/** What set tswarn going in this process. `install()` counts as a preload. */
export type Starter = 'preload' | 'adapter' | 'command';

/** The start-up settings. `stronger` are flags or `install()` options. Throws a refusal on any bad one. */
export function readSettings(starter: Starter, ...stronger: Layer[]): Settings {
  const passed = readInherited();
  const run = enclosingRun(passed.run, starter === 'command' ? undefined : shared.ownedRun);
  // The command starts afresh, wherever it is. The rules of the runs around it come with those runs.
  const inherited = starter === 'command' ? {} : passed;
  const environment = environmentLayer();
  const flags = [...(inherited.flags ? [flagLayer({ ...inherited.flags, filters: undefined })] : []), ...stronger];
  const settings: Settings = { root: '', rules: [], categories: new Map(), sources: {}, notices: [] };

  // The off switch has to work when the other settings are what is broken.
  for (const layer of [environment, ...flags]) applyValue(settings, layer, 'disable');
  if (settings.disable) return { ...settings, root: nearestPackageFolder() ?? workingDirectory() };

  const words = wordsAtLoad();
  const isAskedFor =
    starter !== 'preload' ||
    stronger.length > 0 ||
    (run !== undefined && !run.origins?.hasOwnPreload && hasOwnPreload(run));
  const { file, packageFolder } = chooseFile(flags, inherited, run !== undefined && isAskedFor);
  const fromSpecifier = specifierRules();
  settings.file = file?.path;
  settings.root = file ? realFolder(file.path) : (inherited.root ?? packageFolder ?? workingDirectory());
  settings.run = run;
  settings.specifierRules = fromSpecifier;
  for (const layer of [...(file ? [fileLayer(file)] : []), specifierLayer(fromSpecifier), environment, ...flags]) {
    applyLayer(settings, layer);
  }

  settings.extras = optionalSourcesOf(settings, run?.extras);
  let newRules = settings.rules;
  if (run !== undefined) {
    settings.hasInnerRun = starter === 'command' || keepOwnGates(settings, run, isAskedFor);
    yieldBaseline(settings, run);
    ({ all: settings.rules, added: newRules } = withOuterRules(settings.rules, run));
  } else if (starter === 'preload' && stronger.length === 0 && markedFolder(words) !== undefined) {
    // It was left out of a run, or has outlived one. The gates were that run's.
    dropGates(settings);
  }
  if (!settings.hasInnerRun) addFlagRules(settings, inherited);

  if (writesBaseline(settings) && settings.baseline === undefined && run === undefined) {
    const repair = 'Name one with --baseline, TSWARN_BASELINE or "baseline" in the config file.';
    const source = settings.sources[settings.updateBaseline ? 'updateBaseline' : 'pruneBaseline'];
    throw refusal(`${source} needs a baseline`, 'There is no file to write.', repair);
  }
  if (settings.report !== undefined && settings.report === settings.baseline) {
    const subject = `bad value for ${settings.sources.report}: ${quote(settings.report)}`;
    throw refusal(subject, 'The report would overwrite the baseline.', 'Give each a file of its own.');
  }
  // The first process has said the rest already.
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

/** With `looksAfresh`, a config file above the working directory beats the one that was inherited. */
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

/** The `-W` rules of the command above beat a member's file and variables, and only `install()` beats them. */
function addFlagRules(settings: Settings, { flags, run }: Inherited): void {
  const rules = ((flags?.filters ?? []) as unknown[]).map((rule) => ({
    ...parseRule(rule, '-W', 'literal'),
    outerRoot: run?.root,
  }));
  const fromCode = settings.rules.findIndex(({ source }) => source === 'install()');
  settings.rules.splice(fromCode < 0 ? settings.rules.length : fromCode, 0, ...rules);
}

function applyLayer(settings: Settings, layer: Layer): void {
  const { filters = [], categories } = layer.values;
  if (!Array.isArray(filters)) contextOf(layer, 'filters').reject('That is not a list.', 'Put the rules in [ ].');
  for (const rule of filters as unknown[]) settings.rules.push(parseRule(rule, layer.source('filters'), layer.dialect));
  if (categories !== undefined) addCategories(settings.categories, categories, layer.source('categories'));
  for (const key of KEYS) applyValue(settings, layer, key);
}

function applyValue(settings: Settings, layer: Layer, key: keyof Values): void {
  if (layer.values[key] === undefined) return;
  Reflect.set(settings, key, SETTINGS[key].type.read(layer.values[key], contextOf(layer, key)));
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

function misspelledNames(rules: readonly ParsedRule[], { categories, run }: Settings): string[] {
  const isUndeclared = (category: unknown): boolean => !categories.has(category as string);
  return [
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
