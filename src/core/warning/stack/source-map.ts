import { dirname, isAbsolute, join, resolve } from 'node:path';
import { toPath } from '../../../base/packages/paths.js';
import { attempt } from '../../../base/runtime/debug.js';
import { exists, foldersUpward, projectRoot } from '../../../base/runtime/root.js';
import { shared } from '../../../base/runtime/shared-state.js';
import { lineBeforeInstrumentation } from './instrumented.js';
import { readMapOf, readMapOfEvaluated } from './map-file.js';
import { type Location, parseCalls } from './stack-text.js';

export interface Original extends Location {
  /** Set for what a bundler wrote itself, such as webpack's `require`. */
  readonly isBundlerCode?: boolean;
}

export interface Mapped {
  readonly best: Original;
  /** What Node or the program's stack formatter says, before any correction. */
  readonly reported: Location;
}

/** Vite runs a config from a bundle beside it or in `.vite-temp`, under another name each time. */
const TEMPORARY_BUNDLE = /\.timestamp-\d+-[\da-f]+\.[cm]js$/;

/** Where a call site is in its source, or `generated` when no source map says better. */
export function originalLocations(site: NodeJS.CallSite, generated: Location): Mapped {
  const tryTo = (map: () => Location | undefined): Location | undefined =>
    attempt(`map a frame of ${generated.name}`, map);
  const [fromNode, fromFormatter] = [tryTo(() => askNode(generated)), tryTo(() => askFormatter(site))];
  const first = fromNode ?? fromFormatter;
  const reported = first !== undefined && isAbsolute(toPath(first.name)) ? first : generated;

  const script = toPath(generated.name);
  const instrumented = tryTo(() => lineBeforeInstrumentation(site, script));
  if (instrumented !== undefined) return { best: resolveSource(instrumented, script), reported };
  // Node also has the maps under NODE_V8_COVERAGE, which must make no difference.
  const followsMaps = process.sourceMapsEnabled || TEMPORARY_BUNDLE.test(script);
  const fromFile = (): Location | undefined =>
    followsMaps ? (fromNode ?? tryTo(() => readMapOf(script, generated))) : undefined;
  // Evaluated code is not what its file holds, so its own map is the only way to a line.
  const original =
    (site.getFileName()
      ? fromFile()
      : tryTo(() => readMapOfEvaluated(site.getScriptNameOrSourceURL() ?? '', generated))) ?? fromFormatter;
  if (original?.isOfEarlierLine) return { best: generated, reported: resolveSource(original, script) };
  return { best: original === undefined ? generated : resolveSource(original, script), reported };
}

/** The source of a frame of a formatted stack, which is mapped already, though perhaps to a bundler's name. */
export function resolveWritten(location: Location): Original {
  return /^[\w-]+:\/\//.test(location.name) ? resolveSource(location, join(projectRoot(), 'any')) : location;
}

/** The function that formats stacks for the program, when it has one. */
export function stackFormatter(): ErrorConstructor['prepareStackTrace'] | undefined {
  return shared.sandbox?.Error.prepareStackTrace ?? Error.prepareStackTrace;
}

/** Turns a relative source, or one such as `webpack://app/./src/a.js`, into a path. */
function resolveSource(original: Location, script: string): Original {
  const name = toPath(original.name);
  if (isAbsolute(name) || !isAbsolute(script)) return { ...original, name };
  const inBundle = /^[\w-]+:\/\/[^/]*\/(?:\([\w-]+\)\/|\[project\]\/)?([^?]*)/.exec(name)?.[1];
  if (inBundle === undefined) return { ...original, name: resolve(dirname(script), name) };
  // The name starts from the folder that was built, which is most likely above the bundle.
  const path = decodeURI(inBundle);
  // After a scope, the rest of the package's name comes first.
  const found = [path, path.slice(path.indexOf('/') + 1)]
    .flatMap((each) => foldersUpward(dirname(script)).map((folder) => resolve(folder, each)))
    .find(exists);
  return {
    ...original,
    name: found ?? resolve(projectRoot(), path),
    isBundlerCode: /^(webpack\/|external )/.test(path),
  };
}

/** Node knows the maps of tsx and of `--enable-source-maps`. */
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

/** Jest, Vitest and source-map-support keep their maps to themselves, and apply them when formatting a stack. */
function askFormatter(site: NodeJS.CallSite): Location | undefined {
  const text: unknown = stackFormatter()?.(new Error(), [site]);
  return typeof text === 'string' ? parseCalls(text)[0]?.location : undefined;
}
