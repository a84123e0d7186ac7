import { isAbsolute } from 'node:path';
import { type OwningPackage, owningPackageOf } from '../../../base/packages/owning-package.js';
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

export interface Frame extends Place {
  /**
   * Whose code this is. `loader` is Node's module loader, and `require` is the function that enters it. `helper` covers
   * tswarn, native code, and packages that only emit warnings for their caller.
   */
  readonly role: 'user' | 'node' | 'loader' | 'require' | 'helper';
  readonly owningPackage: OwningPackage | undefined;
  /**
   * The script that runs, before any source map. `functionLine` is the line in it where the frame's function starts.
   */
  readonly script: string;
  readonly functionLine: number;
  readonly functionName: string;
  /** Whether the frame is a module's top-level code. */
  readonly isTopLevel: boolean;
  readonly isAsync: boolean;
  /** Set for evaluated code that names its file with a `sourceURL`, as under Vite's module runner. */
  readonly isEvaluated?: boolean;
  /** The line that Node or the program's stack formatter reports, if tswarn has corrected it. */
  readonly reported?: Line | undefined;
}

type Call = Pick<Frame, 'functionLine' | 'functionName' | 'isTopLevel' | 'isAsync' | 'isEvaluated'>;

const HELPER_PACKAGES = new Set(['process-warning', 'depd', 'util-deprecate', 'tswarn']);
const NOWHERE = { filename: '', lineno: 0, column: 0, package: undefined };
const NO_CALL: Call = { functionLine: 0, functionName: '', isTopLevel: false, isAsync: false };
const NATIVE: Frame = { ...NOWHERE, ...NO_CALL, role: 'helper', owningPackage: undefined, script: '' };
const MAX_CACHED_FRAMES = 10_000;

/** Frames by script and position. The cache is valid while the same function formats stacks. */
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

/** The frames of a stack that was formatted without source maps, as React does. */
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

/**
 * The file that a `sourceURL` names, if any. It may be a mere label, as in lodash's templates. Vite escapes spaces in
 * it.
 */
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
  // A bundle's source map can point into a package, and a package's map can point outside it.
  const owningPackage = owningPackageOf(toPath(mapped.name)) ?? owningPackageOf(script);
  // Packages often do not ship the sources that their maps name. The generated file is used then.
  const isMissing = toPath(mapped.name) !== script && !exists(toPath(mapped.name)) && exists(script);
  const best = isMissing ? generated : mapped;
  const filename = toPath(best.name);
  const isAsReported = toPath(reported.name) === filename && reported.line === best.line;
  const isHelper = mapped.isBundlerCode || HELPER_PACKAGES.has(owningPackage?.name ?? '');
  return {
    ...call,
    role: isHelper ? 'helper' : 'user',
    filename,
    lineno: best.line,
    column: best.column,
    package: owningPackage?.name,
    owningPackage,
    script,
    reported: isAsReported ? undefined : { filename: toPath(reported.name), lineno: reported.line },
  };
}

const UNKNOWN = ['isNative', 'isEval', 'isConstructor', 'isAsync', 'getTypeName', 'getMethodName', 'getEvalOrigin'];

/** As much of a call site as the stack formatters of Jest, Vitest and source-map-support need to map one. */
function writtenCallSite({ name, line, column }: Location, functionName: string): NodeJS.CallSite {
  const methods = {
    ...Object.fromEntries(UNKNOWN.map((method) => [method, () => undefined])),
    getFileName: () => name,
    getScriptNameOrSourceURL: () => name,
    getLineNumber: () => line,
    getColumnNumber: () => column,
    getFunctionName: () => functionName,
    isToplevel: () => true,
    toString: () => `${name}:${line}:${column}`,
  };
  // Those formatters copy a call site by the methods of its prototype.
  return Object.create(methods);
}
