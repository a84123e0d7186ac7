import { findSourceMap } from 'node:module';
import { isAbsolute } from 'node:path';
import { shared } from '../runtime/shared-state.js';
import { toPath } from './paths.js';
import { type Location, parseStack } from './stack-text.js';

/** The original location of a call site, or `generated` when no source map says better. */
export function originalLocation(site: NodeJS.CallSite, generated: Location): Location {
  try {
    const original = askNode(generated) ?? askFormatter(site);
    return original !== undefined && isAbsolute(toPath(original.name)) ? original : generated;
  } catch {
    // A broken map or formatter costs the mapping, not the warning.
    return generated;
  }
}

/** The function that formats stacks for the program, when it has one. */
export function stackFormatter(): ErrorConstructor['prepareStackTrace'] | undefined {
  return shared.sandbox?.Error.prepareStackTrace ?? Error.prepareStackTrace;
}

/** Node knows the maps of tsx and of `--enable-source-maps`. */
function askNode({ name, line, column }: Location): Location | undefined {
  const entry = findSourceMap(name)?.findEntry(line - 1, column - 1);
  if (entry === undefined || !('originalSource' in entry) || entry.originalSource === undefined) return undefined;
  // In a path that needs escaping, the map that tsx makes of `a.mts` names `a.ts`.
  const isMisnamed = toPath(name).replace(/\.[cm]ts$/, '.ts') === toPath(entry.originalSource);
  return {
    name: isMisnamed ? name : entry.originalSource,
    line: entry.originalLine + 1,
    column: entry.originalColumn + 1,
  };
}

/** Jest, Vitest and source-map-support keep their maps to themselves, and apply them when formatting a stack. */
function askFormatter(site: NodeJS.CallSite): Location | undefined {
  const text: unknown = stackFormatter()?.(new Error(), [site]);
  return typeof text === 'string' ? parseStack(text)[0] : undefined;
}
