// Combines the settings of a process with those of the runs that enclose it.

import { statSync } from 'node:fs';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { exists } from '../base/runtime/root.js';
import { parseRule } from '../core/rules/parse.js';
import type { ParsedRule } from '../core/rules/rule.js';
import { readConfigFile } from './config-file.js';
import { type Key, keysWhere, SETTINGS } from './definitions.js';
import { INHERITED_VARIABLE, type Origins, type RunTerms, runChain, tswarnVariables } from './inherited.js';
import { environmentLayer, fileLayers, flagLayer, preloadSpecifiers, specifierLayer, testTableIn } from './layers.js';
import type { Settings } from './read-settings.js';

/**
 * The settings that only a run's main process acts on. `allowIncomplete` has no effect alone, so children may keep it.
 */
const OWNER_KEYS = keysWhere(
  ({ scope, gate, writesBaseline, needsRun }) => scope === 'verdict' && (gate ?? writesBaseline ?? needsRun),
);
const BASELINE_WRITERS = keysWhere(({ writesBaseline }) => writesBaseline);

/** Returns the innermost run that is still going, other than the one with the directory `own`. */
export function enclosingRun(inherited: RunTerms | undefined, own: string | undefined): RunTerms | undefined {
  return runChain(inherited).find(({ folder }) => folder !== own && !isGone(folder));
}

/** Describes where these settings came from, for the child processes of the run. */
export function originsOf({ file, usesTestTable, specifierRules = [], rules, run }: Settings): Origins {
  const isOwnFlag = ({ source, outerRoot, isOwnToo }: ParsedRule): boolean =>
    source === '-W' && (outerRoot === undefined || isOwnToo === true);
  return {
    file,
    usesTestTable,
    variables: { ...tswarnVariables(process.env), [INHERITED_VARIABLE]: undefined },
    specifierRules,
    flagRules: rules.filter(isOwnFlag).map(({ text }) => text),
    hasOwnPreload: hasOwnPreload(run),
  };
}

/** Whether an enclosing run has applied this config file's `test` table. */
export function hasRunWithTestTable(run: RunTerms | undefined, file: string | undefined): boolean {
  return runChain(run).some(({ origins }) => origins?.usesTestTable === true && origins.file === file);
}

/** Whether the user gave this process the preload, as opposed to an enclosing run adding it. */
export function hasOwnPreload(run: RunTerms | undefined): boolean {
  const injected = runChain(run).flatMap(({ preloads = [] }) => preloads);
  return preloadSpecifiers(wordsAtLoad()).some((specifier) => !injected.includes(specifier));
}

/**
 * Adds the rules of the enclosing runs, with lower priority than the process's own. A rule that both have keeps its
 * outer position.
 */
export function withOuterRules(own: readonly ParsedRule[], run: RunTerms): { all: ParsedRule[]; added: ParsedRule[] } {
  const keyOf = ({ source, text, action, message }: ParsedRule): string => `${source}\0${text}\0${action}\0${message}`;
  const ownByKey = new Map(own.map((rule) => [keyOf(rule), rule]));
  const outerKeys = new Set<string>();
  const all = runChain(run)
    .reverse()
    .flatMap((each) => {
      const fresh = rulesOf(each).filter((rule) => !outerKeys.has(keyOf(rule)));
      for (const rule of fresh) outerKeys.add(keyOf(rule));
      return fresh.map((rule) => ({ ...rule, outerRoot: each.root, isOwnToo: ownByKey.has(keyOf(rule)) }));
    });
  const added = own.filter((rule) => !outerKeys.has(keyOf(rule)));
  return { all: [...all, ...added], added };
}

/**
 * Removes the gates and the report that this process only inherited. Returns whether any of its own are left, so that
 * it needs an inner run. A config file counts only if `isAskedFor`, because a directory's gates are not meant for a
 * process, such as a linter, that an outer run merely followed there.
 */
export function keepOwnGates(settings: Settings, run: RunTerms, isAskedFor: boolean): boolean {
  const outer = runChain(run).map(({ origins }) => origins);
  const hasOwnFile =
    isAskedFor && settings.file !== undefined && outer.every((origins) => origins && origins.file !== settings.file);
  const isOwn = (key: Key): boolean => {
    const source = settings.sources[key];
    if (source === undefined || source === settings.file) return source !== undefined && hasOwnFile;
    if (settings.file !== undefined && source === testTableIn(settings.file))
      return isAskedFor && !hasRunWithTestTable(run, settings.file);
    const name = SETTINGS[key].variable;
    return source !== name || outer.every((origins) => origins && origins.variables[name] !== process.env[name]);
  };
  const own = OWNER_KEYS.filter(isOwn);
  // The baseline and the flags that write it are kept together, whichever of them is the process's own.
  if (own.includes('baseline')) own.push(...BASELINE_WRITERS);
  else if (BASELINE_WRITERS.some((key) => own.includes(key))) own.push('baseline');
  dropGates(
    settings,
    OWNER_KEYS.filter((key) => !own.includes(key)),
  );
  return hasOwnFile || own.length > 0;
}

/**
 * Drops this process's gates if an outer run is about to rewrite the same baseline, since they could fail that update.
 */
export function yieldBaseline(settings: Settings, run: RunTerms): void {
  if (settings.baseline === undefined || !runChain(run).some(({ rewrites }) => rewrites === settings.baseline)) return;
  dropGates(settings, [...keysWhere(({ gate }) => gate === 'warnings'), ...BASELINE_WRITERS]);
}

export function dropGates(settings: Settings, keys: readonly Key[] = OWNER_KEYS): void {
  for (const key of keys) {
    delete settings[key];
    delete settings.sources[key];
  }
}

function rulesOf({ origins }: RunTerms): ParsedRule[] {
  if (origins === undefined) return [];
  const { file, usesTestTable, variables, specifierRules, flagRules } = origins;
  const tables = file !== undefined && exists(file) ? fileLayers(readConfigFile(file)) : undefined;
  return [
    ...[tables?.top ?? [], (usesTestTable && tables?.test) || []].flat(),
    specifierLayer(specifierRules),
    environmentLayer(variables),
    flagLayer({ filters: flagRules }),
  ].flatMap(({ values, source, dialect }) =>
    [values.filters ?? []].flat().map((rule) => parseRule(rule, source('filters'), dialect)),
  );
}

/** A directory that cannot be examined right now is not gone. The failure to write to it is reported later. */
function isGone(folder: string): boolean {
  try {
    return statSync(folder, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}
