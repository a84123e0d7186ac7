import { dirname, isAbsolute, join, resolve } from 'node:path';
import { packageOf, toPath } from '../../../base/packages/paths.js';
import { attempt } from '../../../base/runtime/debug.js';
import { exists, foldersUpward, projectRoot } from '../../../base/runtime/root.js';
import { shared } from '../../../base/runtime/shared-state.js';
import { lineBeforeInstrumentation } from './instrumented.js';
import { readMapOf, readMapOfEvaluated, readMapOfRunning } from './map-file.js';
import { type Location, parseCalls } from './stack-text.js';

export interface Original extends Location {
  /** Set for code that a bundler generated, such as webpack's `require`. */
  readonly isBundlerCode?: boolean;
}

export interface Mapped {
  readonly best: Original;
  /** What Node or the program's stack formatter says, before any correction. */
  readonly reported: Location;
}

/** Vite runs a config file from a temporary bundle, beside it or in `.vite-temp`, with a new name each time. */
const TEMPORARY_BUNDLE = /\.timestamp-\d+-[\da-f]+\.[cm]js$/;

let hasJestFileEnded = false;

/** Call it as a test file ends. Jest then drops the file's source maps, although its timers may still run. */
export function noteEndOfTestFile(): void {
  hasJestFileEnded ||= shared.sandbox?.load !== undefined;
}

/** Maps a call site to its original source. Returns `generated` if no source map applies. */
export function originalLocations(site: NodeJS.CallSite, generated: Location): Mapped {
  const tryTo = (map: () => Location | undefined): Location | undefined =>
    attempt(`map a frame of ${generated.name}`, map);
  const [fromNode, fromFormatter] = [tryTo(() => askNode(generated)), tryTo(() => askFormatter(site))];
  const first = fromNode ?? fromFormatter;
  const reported = first !== undefined && isAbsolute(toPath(first.name)) ? first : generated;

  const script = toPath(generated.name);
  const instrumented = tryTo(() => lineBeforeInstrumentation(site, script));
  if (instrumented !== undefined) return { best: resolveSource(instrumented, script), reported };
  // Node also loads source maps under NODE_V8_COVERAGE. They are not used then, so that coverage does not change the
  // blame.
  const followsMaps = process.sourceMapsEnabled || TEMPORARY_BUNDLE.test(script);
  const fromFile = (): Location | undefined => {
    const mapped = followsMaps ? (fromNode ?? tryTo(() => readMapOf(script, generated))) : undefined;
    if (mapped !== undefined || !isFromEndedJestFile(generated, fromFormatter)) return mapped;
    return tryTo(() => readMapOfRunning(script, generated));
  };
  // Evaluated code differs from the file that it names, so only its own source map gives the right line.
  const original =
    (site.getFileName()
      ? fromFile()
      : tryTo(() => readMapOfEvaluated(site.getScriptNameOrSourceURL() ?? '', generated))) ?? fromFormatter;
  if (original?.isOfEarlierLine) return { best: generated, reported: resolveSource(original, script) };
  return { best: original === undefined ? generated : resolveSource(original, script), reported };
}

/** Resolves a frame of a formatted stack. It is already mapped, but may have a bundler's name such as `webpack://…`. */
export function resolveWritten(location: Location): Original {
  return /^[\w-]+:\/\//.test(location.name) ? resolveSource(location, join(projectRoot(), 'any')) : location;
}

/** The function that formats stacks for the program, when it has one. */
export function stackFormatter(): ErrorConstructor['prepareStackTrace'] | undefined {
  return shared.sandbox?.Error.prepareStackTrace ?? Error.prepareStackTrace;
}

/** Whether Jest left a frame of the project unmapped, in a module that the current test file has not loaded. */
function isFromEndedJestFile(generated: Location, formatted: Location = generated): boolean {
  if (!hasJestFileEnded || formatted.line !== generated.line || formatted.column !== generated.column) return false;
  const script = toPath(generated.name);
  const { cache = {} } = (shared.sandbox?.load ?? {}) as Partial<NodeJS.Require>;
  return packageOf(script, projectRoot()) === undefined && !(script in cache);
}

/** Turns a relative source, or one such as `webpack://app/./src/a.js`, into a path. */
function resolveSource(original: Location, script: string): Original {
  const name = toPath(original.name);
  if (isAbsolute(name) || !isAbsolute(script)) return { ...original, name };
  const inBundle = /^[\w-]+:\/\/[^/]*\/(?:\([\w-]+\)\/|\[project\]\/)?([^?]*)/.exec(name)?.[1];
  if (inBundle === undefined) return { ...original, name: resolve(dirname(script), name) };
  // The name is relative to the folder that was built, which is most likely an ancestor of the bundle.
  const path = decodeURI(inBundle);
  // In `webpack://@scope/name/…`, the first path segment is still part of the package name.
  const found = [path, path.slice(path.indexOf('/') + 1)]
    .flatMap((each) => foldersUpward(dirname(script)).map((folder) => resolve(folder, each)))
    .find(exists);
  return {
    ...original,
    name: found ?? resolve(projectRoot(), path),
    isBundlerCode: /^(webpack\/|external )/.test(path),
  };
}

/** Asks Node, which has the source maps of tsx and of `--enable-source-maps`. */
function askNode({ name, line, column }: Location): Location | undefined {
  if (!process.sourceMapsEnabled && !process.env.NODE_V8_COVERAGE) return undefined;
  const entry = process
    .getBuiltinModule('node:module')
    .findSourceMap(name)
    ?.findEntry(line - 1, column - 1);
  if (entry === undefined || !('originalSource' in entry) || entry.originalSource === undefined) return undefined;
  // In a path that needs escaping, the map that tsx makes of `a.mts` names `a.ts`.
  const isMisnamed = toPath(name).replace(/\.[cm]ts$/, '.ts') === toPath(entry.originalSource);
  return {
    name: isMisnamed ? name : entry.originalSource,
    line: entry.originalLine + 1,
    column: entry.originalColumn + 1,
    isOfEarlierLine: entry.generatedLine < line - 1,
  };
}

/** Asks the program's stack formatter. Jest, Vitest and source-map-support apply their source maps only there. */
function askFormatter(site: NodeJS.CallSite): Location | undefined {
  const text: unknown = stackFormatter()?.(new Error(), [site]);
  return typeof text === 'string' ? parseCalls(text)[0]?.location : undefined;
}
