import { callSites } from '../runtime/call-sites.js';
import { projectRoot } from '../runtime/root.js';
import type { Callable } from '../runtime/shared-state.js';
import { isOwnFrame } from './own-frames.js';
import { packageOf, toPath } from './paths.js';
import type { Place } from './place.js';
import { originalLocation, stackFormatter } from './source-map.js';
import { type Location, parseStack } from './stack-text.js';

export interface Frame extends Place {
  /** `require` is the part of Node that loads modules. `helper` covers tswarn, emit helpers and native code. */
  readonly role: 'user' | 'node' | 'require' | 'helper';
}

const HELPER_PACKAGES = new Set(['process-warning', 'depd', 'util-deprecate', 'tswarn']);
const NATIVE: Frame = { role: 'helper', filename: '', lineno: 0, column: 0, package: undefined };
const MAX_CACHED_FRAMES = 10_000;

const cache = new Map<string, Map<number, Frame>>();
let cachedFrames = 0;
let cachedFormatter: unknown;

/** The frames of the current stack, from the caller of `below`. */
export function liveFrames(below: Callable, limit: number): Frame[] {
  return framesOf(callSites(below, limit));
}

export function framesOf(sites: readonly NodeJS.CallSite[]): Frame[] {
  if (cachedFormatter !== stackFormatter() || cachedFrames > MAX_CACHED_FRAMES) forgetFrames();
  const frames: Frame[] = [];
  for (let index = 0; index < sites.length; index++) frames.push(frameOf(sites[index] as NodeJS.CallSite));
  return frames;
}

/** The frames of a formatted stack, which is source-mapped already. */
export function writtenFrames(stack: string): Frame[] {
  return parseStack(stack).map((location) => describe(location, () => location));
}

/** For when files may have changed, and their source maps with them. */
export function forgetFrames(): void {
  cache.clear();
  cachedFrames = 0;
  cachedFormatter = stackFormatter();
}

export function packageOfFile(file: string): string | undefined {
  return file.includes('node_modules') ? packageOf(file, projectRoot()) : undefined;
}

function frameOf(site: NodeJS.CallSite): Frame {
  const name = site.getFileName();
  if (!name) return NATIVE;
  const line = site.getLineNumber() ?? 0;
  const column = site.getColumnNumber() ?? 0;
  const key = column * 2 ** 24 + line;
  let frame = cache.get(name)?.get(key);
  if (frame === undefined) {
    const generated = { name, line, column };
    frame = describe(generated, () => originalLocation(site, generated));
    cache.set(name, (cache.get(name) ?? new Map()).set(key, frame));
    cachedFrames++;
  }
  return frame;
}

function describe(generated: Location, mapped: () => Location): Frame {
  if (/^(node|ext|internal):/.test(generated.name) || /^\[.*\]-wrapper$/.test(generated.name)) {
    return { ...NATIVE, role: /^node:internal\/modules\/(cjs|helpers)/.test(generated.name) ? 'require' : 'node' };
  }
  if (isOwnFrame(generated)) return NATIVE;
  const file = toPath(generated.name);
  const { name, line, column } = mapped();
  const filename = toPath(name);
  // A bundle's map can lead into a package, and a package's map can lead out of it.
  const holder = packageOfFile(filename) ?? packageOfFile(file);
  const role = holder !== undefined && HELPER_PACKAGES.has(holder) ? 'helper' : 'user';
  return { role, filename, lineno: line, column, package: holder };
}
