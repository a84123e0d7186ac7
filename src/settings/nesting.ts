// How the settings of a process inside a run combine with those of the runs around it.

import { statSync } from 'node:fs';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { exists } from '../base/runtime/root.js';
import { parseRule } from '../core/rules/parse.js';
import type { ParsedRule } from '../core/rules/rule.js';
import { readConfigFile } from './config-file.js';
import { type Key, keysWhere, SETTINGS } from './definitions.js';
import { INHERITED_VARIABLE, type Origins, type RunTerms, runChain, tswarnVariables } from './inherited.js';
import { environmentLayer, fileLayer, flagLayer, preloadSpecifiers, specifierLayer } from './layers.js';
import type { Settings } from './read-settings.js';

/** What an owner may keep from its members. `allowIncomplete` asks for nothing by itself, so they can all have it. */
const OWNER_KEYS = keysWhere(
  ({ scope, gate, writesBaseline, needsRun }) => scope === 'verdict' && (gate ?? writesBaseline ?? needsRun),
);
const BASELINE_WRITERS = keysWhere(({ writesBaseline }) => writesBaseline);

/** The innermost run that is still going, other than the one in the folder `own`. */
export function enclosingRun(inherited: RunTerms | undefined, own: string | undefined): RunTerms | undefined {
  return runChain(inherited).find(({ folder }) => folder !== own && !isGone(folder));
}

/** What the members of a run with these settings have to know of where they came from. */
export function originsOf({ file, specifierRules = [], rules, run }: Settings): Origins {
  const isOwnFlag = ({ source, outerRoot, isOwnToo }: ParsedRule): boolean =>
    source === '-W' && (outerRoot === undefined || isOwnToo === true);
  return {
    file,
    variables: { ...tswarnVariables(process.env), [INHERITED_VARIABLE]: undefined },
    specifierRules,
    flagRules: rules.filter(isOwnFlag).map(({ text }) => text),
    hasOwnPreload: hasOwnPreload(run),
  };
}

/** Whether this process has the preload other than by the doing of the runs around it. */
export function hasOwnPreload(run: RunTerms | undefined): boolean {
  const injected = runChain(run).flatMap(({ preloads = [] }) => preloads);
  return preloadSpecifiers(wordsAtLoad()).some((specifier) => !injected.includes(specifier));
}

/** Puts the rules of the runs around this process beneath its own. A rule that both have keeps its outer place. */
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
 * Leaves only the gates and the report that were asked of this very process, and returns whether it has a run of its
 * own. A config file counts only where `isAskedFor`: a process that tswarn merely followed into a folder, such as a
 * linter's, is not what that folder's gates are about.
 */
export function keepOwnGates(settings: Settings, run: RunTerms, isAskedFor: boolean): boolean {
  const outer = runChain(run).map(({ origins }) => origins);
  const hasOwnFile =
    isAskedFor && settings.file !== undefined && outer.every((origins) => origins && origins.file !== settings.file);
  const isOwn = (key: Key): boolean => {
    const source = settings.sources[key];
    if (source === undefined || source === settings.file) return source !== undefined && hasOwnFile;
    const name = SETTINGS[key].variable;
    return source !== name || outer.every((origins) => origins && origins.variables[name] !== process.env[name]);
  };
  const own = OWNER_KEYS.filter(isOwn);
  // A baseline and the wish to write it belong together, whichever of them is the process's own.
  if (own.includes('baseline')) own.push(...BASELINE_WRITERS);
  else if (BASELINE_WRITERS.some((key) => own.includes(key))) own.push('baseline');
  dropGates(
    settings,
    OWNER_KEYS.filter((key) => !own.includes(key)),
  );
  return hasOwnFile || own.length > 0;
}

/** An outer run that is about to write this baseline would be stopped by a gate on what it holds now. */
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
  const { file, variables, specifierRules, flagRules } = origins;
  return [
    ...(file !== undefined && exists(file) ? [fileLayer(readConfigFile(file))] : []),
    specifierLayer(specifierRules),
    environmentLayer(variables),
    flagLayer({ filters: flagRules }),
  ].flatMap(({ values, source, dialect }) =>
    [values.filters ?? []].flat().map((rule) => parseRule(rule, source('filters'), dialect)),
  );
}

/** A folder that merely cannot be looked at just now is not gone, and the failure to write there will be reported. */
function isGone(folder: string): boolean {
  try {
    return statSync(folder, { throwIfNoEntry: false }) === undefined;
  } catch {
    return false;
  }
}
