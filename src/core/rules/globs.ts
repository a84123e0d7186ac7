import { loadWithoutStubs } from '../../base/runtime/stubs.js';
import type { ModulePattern, ParsedRule } from './rule.js';

export const GLOB_SYNTAX = /[*?[{(]/;

const globs = new WeakMap<ModulePattern, RegExp[]>();

/** Loads picomatch now if any rule has a glob, so that a failure to load it shows at start-up. */
export function prepareForGlobs(rules: readonly ParsedRule[]): void {
  if (hasGlob(rules)) loadPicomatch();
}

function hasGlob(rules: readonly ParsedRule[]): boolean {
  return rules.some(({ module }) => module?.type === 'name' && GLOB_SYNTAX.test(module.path ?? ''));
}

export function matchesGlob(pattern: ModulePattern, texts: readonly string[], path: string): boolean {
  const compile = (text: string): RegExp => loadPicomatch().makeRe(text, { dot: true, nonegate: true });
  const expressions = globs.get(pattern) ?? loadWithoutStubs(() => texts.map(compile));
  globs.set(pattern, expressions);
  return expressions.some((expression) => expression.test(path));
}

function loadPicomatch(): typeof import('picomatch') {
  return loadWithoutStubs(() => require('picomatch/posix'));
}
