// Reads the source maps that Node does not: index maps, and those of files that it loaded with maps turned off.

import type { SourceMap, SourceMapPayload } from 'node:module';
import { dirname, resolve } from 'node:path';
import { toPath } from '../../../base/packages/paths.js';
import { loadedScripts } from '../../../base/runtime/debugger.js';
import { memoize } from '../../../base/runtime/memoize.js';
import { exists, readText } from '../../../base/runtime/root.js';
import type { Location } from './stack-text.js';

type Payload = SourceMapPayload & { sections?: { offset: { line: number; column: number }; map: Payload }[] };

interface FoundMap {
  readonly payload: Payload;
  readonly folder: string;
}

const parsed = new WeakMap<Payload, SourceMap>();
const payloads = new Map<string, FoundMap | undefined>();
const mapOfFile = memoize((script) => mapIn(readText(script), script), payloads);

export function readMapOf(script: string, generated: Location): Location | undefined {
  return follow(mapOfFile(script), generated);
}

/** Maps code that was evaluated with a `sourceURL`. Its text is not in any file, so V8 is asked for it. */
export function readMapOfEvaluated(url: string, generated: Location): Location | undefined {
  return follow(mapIn(loadedScripts()?.get(url)?.code() ?? '', generated.name), generated);
}

/**
 * Maps code that a Jest transformer produced. Its inline source map is only in the running code, so V8 is asked for
 * that.
 */
export function readMapOfRunning(script: string, generated: Location): Location | undefined {
  return follow(mapIn(runningCodeOf(script) ?? '', script), generated);
}

/** The code of a script as it runs, after any transformer or coverage tool. */
export function runningCodeOf(script: string): string | undefined {
  return [...(loadedScripts() ?? [])].find(([name]) => toPath(name) === script)?.[1].code();
}

export function forgetSourceMaps(): void {
  payloads.clear();
}

function follow(found: FoundMap | undefined, generated: Location): Location | undefined {
  const original = found && lookUp(found.payload, generated.line - 1, generated.column - 1);
  if (!original || /^[\w-]+:\/\//.test(original.name)) return original;
  return { ...original, name: resolve(found.folder, original.name) };
}

/** `line` and `column` count from 0. */
export function lookUp(payload: Payload, line: number, column: number): Location | undefined {
  if (payload.sections !== undefined) {
    const section = payload.sections.findLast(
      ({ offset }) => offset.line < line || (offset.line === line && offset.column <= column),
    );
    const { offset, map } = section ?? {};
    return offset && map && lookUp(map, line - offset.line, line === offset.line ? column - offset.column : column);
  }
  const map = parsed.get(payload) ?? new (process.getBuiltinModule('node:module').SourceMap)(payload);
  parsed.set(payload, map);
  const entry = map.findEntry(line, column);
  if (!('originalSource' in entry) || entry.originalSource === undefined) return undefined;
  const root = payload.sourceRoot ? payload.sourceRoot.replace(/\/?$/, '/') : '';
  return {
    name: toPath(root + entry.originalSource),
    line: entry.originalLine + 1,
    column: entry.originalColumn + 1,
    isOfEarlierLine: entry.generatedLine < line,
  };
}

function mapIn(source: string, script: string): FoundMap | undefined {
  // `new Function` and Jest 29's module wrapper close their own brackets after the code.
  const url = /^\/\/[#@] sourceMappingURL=(\S+)(?:\s[\s});]*)?$/.exec(
    source.slice(source.lastIndexOf('//# sourceMappingURL=')),
  )?.[1];
  if (url === undefined) return undefined;
  const file = url.startsWith('data:') ? script : resolve(dirname(script), decodeURI(url));
  if (!exists(file)) return undefined;
  const text = file === script ? Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString() : readText(file);
  return { payload: JSON.parse(text), folder: dirname(file) };
}
