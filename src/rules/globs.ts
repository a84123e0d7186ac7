import { withRealFs } from '../runtime/real-fs.js';
import type { ModulePattern, ParsedRule } from './rule.js';

export const GLOB_SYNTAX = /[*?[{(]/;

const globs = new WeakMap<ModulePattern, (path: string) => boolean>();

/** Loads the library for globs ahead of the first warning, if any of these rules has one. */
export function prepareForGlobs(rules: readonly ParsedRule[]): void {
  if (hasGlob(rules)) loadPicomatch();
}

export function hasGlob(rules: readonly ParsedRule[]): boolean {
  return rules.some(({ module }) => module?.type === 'name' && GLOB_SYNTAX.test(module.path ?? ''));
}

export function globOf(pattern: ModulePattern, texts: string[]): (path: string) => boolean {
  const glob = globs.get(pattern) ?? loadPicomatch()(texts, { dot: true, nonegate: true });
  globs.set(pattern, glob);
  return glob;
}

function loadPicomatch(): typeof import('picomatch') {
  return withRealFs(() => require('picomatch/posix'));
}
