import { isAbsolute } from 'node:path';
import { type Holder, holderOf } from '../../../base/packages/holder.js';
import { toPath } from '../../../base/packages/paths.js';
import { callSites } from '../../../base/runtime/call-sites.js';
import { exists } from '../../../base/runtime/root.js';
import type { Callable } from '../../../base/runtime/shared-state.js';
import type { Line } from '../../../base/text/line.js';
import type { Place } from '../place.js';
import { forgetSourceMaps } from './map-file.js';
import { isOwnFrame } from './own-frames.js';
import { type Mapped, originalLocations, resolveWritten, stackFormatter } from './source-map.js';
import { type Location, parseCalls } from './stack-text.js';
import { writtenCallSite } from './written-call-site.js';

export interface Frame extends Place {
  /**
   * `loader` is the part of Node that loads modules, and `require` the function by which code enters it. `helper`
   * covers tswarn, emit helpers and native code.
   */
  readonly role: 'user' | 'node' | 'loader' | 'require' | 'helper';
  readonly holder: Holder | undefined;
  /** The script that runs, before any source map, and the line on which this frame's function starts there. */
  readonly script: string;
  readonly functionLine: number;
  readonly functionName: string;
  /** Whether it is a module's own body, rather than a function in it. */
  readonly isTopLevel: boolean;
  readonly isAsync: boolean;
  /** Set for evaluated code that names its file with a `sourceURL`, as Vite's module runner has it do. */
  readonly isEvaluated?: boolean;
  /** Where Node or the program's stack formatter puts it, if tswarn knows better. */
  readonly reported?: Line | undefined;
}

type Call = Pick<Frame, 'functionLine' | 'functionName' | 'isTopLevel' | 'isAsync' | 'isEvaluated'>;

const HELPER_PACKAGES = new Set(['process-warning', 'depd', 'util-deprecate', 'tswarn']);
const NOWHERE = { filename: '', lineno: 0, column: 0, package: undefined };
const NO_CALL: Call = { functionLine: 0, functionName: '', isTopLevel: false, isAsync: false };
const NATIVE: Frame = { ...NOWHERE, ...NO_CALL, role: 'helper', holder: undefined, script: '' };
const MAX_CACHED_FRAMES = 10_000;

/** The frames, by script and position. They hold for as long as the same function formats stacks. */
const cache = { frames: new Map<string, Map<number, Frame>>(), size: 0, formatter: undefined as unknown };

/** The frames of the current stack, from the caller of `below`. */
export function liveFrames(below: Callable, limit: number): Frame[] {
  return framesOf(callSites(below, limit));
}

export function framesOf(sites: readonly NodeJS.CallSite[]): Frame[] {
  if (cache.formatter !== stackFormatter() || cache.size > MAX_CACHED_FRAMES) forgetFrames();
  const frames: Frame[] = [];
  for (let index = 0; index < sites.length; index++) frames.push(frameOf(sites[index] as NodeJS.CallSite));
  return frames;
}

/** The frames of a formatted stack, which is source-mapped already. */
export function writtenFrames(stack: string): Frame[] {
  return parseCalls(stack).map(({ location, functionName, isAsync }) =>
    describe(location, { ...NO_CALL, functionName, isAsync }, () => ({
      best: resolveWritten(location),
      reported: location,
    })),
  );
}

/** The frames of a stack that was written past every source map, as React writes its own. */
export function unmappedFrames(stack: string): Frame[] {
  return framesOf(parseCalls(stack).map(({ location, functionName }) => writtenCallSite(location, functionName)));
}

/** The frame of a line that has no call, such as a static import. */
export function frameAt(location: Location): Frame {
  return describe(location, { ...NO_CALL, isTopLevel: true }, () => ({ best: location, reported: location }));
}

/** Empties the caches, for when files may have changed, and their source maps with them. */
export function forgetFrames(): void {
  cache.frames.clear();
  forgetSourceMaps();
  cache.size = 0;
  cache.formatter = stackFormatter();
}

function frameOf(site: NodeJS.CallSite): Frame {
  const name = site.getFileName() || site.getScriptNameOrSourceURL?.();
  if (!name) return NATIVE;
  const line = site.getLineNumber() ?? 0;
  const column = site.getColumnNumber() ?? 0;
  const key = column * 2 ** 24 + line;
  let frame = cache.frames.get(name)?.get(key);
  if (frame === undefined) {
    const call = callOf(site);
    const file = call.isEvaluated ? fileOfSourceUrl(name) : name;
    const generated = { name: file ?? '', line, column };
    frame = file === undefined ? NATIVE : describe(generated, call, () => originalLocations(site, generated));
    cache.frames.set(name, (cache.frames.get(name) ?? new Map()).set(key, frame));
    cache.size++;
  }
  return frame;
}

/** A `sourceURL` may be any label, as in lodash's templates. In a path, Vite escapes the spaces. */
function fileOfSourceUrl(url: string): string | undefined {
  return [toPath(url), toPath(url.replaceAll('%20', ' '))].find((path) => isAbsolute(path) && exists(path));
}

function callOf(site: NodeJS.CallSite): Call {
  const functionName = site.getFunctionName() ?? '';
  const functionLine = site.getEnclosingLineNumber?.() ?? 0;
  // Jest 29 wraps a module in a function of this name.
  const isTopLevel =
    functionName === 'Object.<anonymous>' ||
    (functionName === '' && functionLine <= 1 && (site.getEnclosingColumnNumber?.() ?? 2) <= 1);
  return {
    functionLine,
    functionName,
    isTopLevel,
    isAsync: site.isAsync?.() === true,
    isEvaluated: !site.getFileName(),
  };
}

function describe(generated: Location, call: Call, map: () => Mapped): Frame {
  const { name } = generated;
  if (/^(node|ext|internal):/.test(name) || /^\[.*\]-wrapper$/.test(name)) {
    const isRequire = name === 'node:internal/modules/helpers' && call.functionName === 'require';
    const role = isRequire ? 'require' : name.startsWith('node:internal/modules/') ? 'loader' : 'node';
    return { ...NATIVE, ...call, role, script: name };
  }
  if (isOwnFrame(generated)) return NATIVE;

  const script = toPath(name);
  const { best: mapped, reported } = map();
  // A bundle's map can lead into a package, and a package's map can lead out of it.
  const holder = holderOf(toPath(mapped.name)) ?? holderOf(script);
  // A package seldom ships the sources that its maps name.
  const isMissing = toPath(mapped.name) !== script && !exists(toPath(mapped.name)) && exists(script);
  const best = isMissing ? generated : mapped;
  const filename = toPath(best.name);
  const isAsReported = toPath(reported.name) === filename && reported.line === best.line;
  const isHelper = mapped.isBundlerCode || HELPER_PACKAGES.has(holder?.name ?? '');
  return {
    ...call,
    role: isHelper ? 'helper' : 'user',
    filename,
    lineno: best.line,
    column: best.column,
    package: holder?.name,
    holder,
    script,
    reported: isAsReported ? undefined : { filename: toPath(reported.name), lineno: reported.line },
  };
}
