import { loadPastStubs } from '../../base/runtime/late-load.js';
import type { ModulePattern, ParsedRule } from './rule.js';

export const GLOB_SYNTAX = /[*?[{(]/;

const globs = new WeakMap<ModulePattern, RegExp[]>();

/** Loads the library for globs ahead of the first warning, if any of these rules has one. */
export function prepareForGlobs(rules: readonly ParsedRule[]): void {
  if (hasGlob(rules)) loadPicomatch();
}

export function hasGlob(rules: readonly ParsedRule[]): boolean {
  return rules.some(({ module }) => module?.type === 'name' && GLOB_SYNTAX.test(module.path ?? ''));
}

export function matchesGlob(pattern: ModulePattern, texts: readonly string[], path: string): boolean {
  const compile = (text: string): RegExp => loadPicomatch().makeRe(text, { dot: true, nonegate: true });
  const expressions = globs.get(pattern) ?? loadPastStubs(() => texts.map(compile));
  globs.set(pattern, expressions);
  return expressions.some((expression) => expression.test(path));
}

function loadPicomatch(): typeof import('picomatch') {
  return loadPastStubs(() => require('picomatch/posix'));
}
