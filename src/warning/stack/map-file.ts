// Reads the source maps that Node does not: index maps, and those of files that it loaded with maps turned off.

import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { dirname, resolve } from 'node:path';
import { toPath } from '../../packages/paths.js';
import { memoize } from '../../runtime/memoize.js';
import { withRealFs } from '../../runtime/real-fs.js';
import { exists } from '../../runtime/root.js';
import type { Location } from './stack-text.js';

type Payload = SourceMapPayload & { sections?: { offset: { line: number; column: number }; map: Payload }[] };

const parsed = new WeakMap<Payload, SourceMap>();
const payloads = new Map<string, ReturnType<typeof readPayload>>();
const payloadOf = memoize(readPayload, payloads);

export function readMapOf(script: string, generated: Location): Location | undefined {
  const found = payloadOf(script);
  const original = found && lookUp(found.payload, generated.line - 1, generated.column - 1);
  if (!original || /^[\w-]+:\/\//.test(original.name)) return original;
  return { ...original, name: resolve(found.folder, original.name) };
}

export function forgetSourceMaps(): void {
  payloads.clear();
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
  const map = parsed.get(payload) ?? new SourceMap(payload);
  parsed.set(payload, map);
  const entry = map.findEntry(line, column);
  if (!('originalSource' in entry) || entry.originalSource === undefined) return undefined;
  const root = payload.sourceRoot ? payload.sourceRoot.replace(/\/?$/, '/') : '';
  return { name: toPath(root + entry.originalSource), line: entry.originalLine + 1, column: entry.originalColumn + 1 };
}

function readPayload(script: string): { payload: Payload; folder: string } | undefined {
  const read = (file: string): string => withRealFs(() => readFileSync(file, 'utf8'));
  const source = exists(script) ? read(script) : '';
  const url = /^\/\/[#@] sourceMappingURL=(\S+)\s*$/.exec(
    source.slice(source.lastIndexOf('//# sourceMappingURL=')),
  )?.[1];
  if (url === undefined) return undefined;
  const file = url.startsWith('data:') ? script : resolve(dirname(script), decodeURI(url));
  if (!exists(file)) return undefined;
  const text = file === script ? Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString() : read(file);
  return { payload: JSON.parse(text), folder: dirname(file) };
}
