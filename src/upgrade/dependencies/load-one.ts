// Loads one dependency, as code in its workspace would, in a process that does nothing else.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import { attempt } from '../../base/runtime/debug.js';
import { readText } from '../../base/runtime/root.js';
import { errorCode } from '../../base/runtime/stubs.js';
import type { LoadJob, LoadResult } from './load-plan.js';

/** Node emits a warning a tick after its call, and some packages go on with their set-up in a timer. */
const SETTLE_MILLISECONDS = 50;
const NEEDS_IMPORT = ['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE'];
/** With these codes, `import()` says that a package which is installed cannot be imported by its name alone. */
const NO_ENTRY_POINT = ['ERR_PACKAGE_PATH_NOT_EXPORTED', 'ERR_MODULE_NOT_FOUND'];

interface Importer {
  resolve(name: string): string;
  require(name: string): unknown;
  import(name: string): Promise<unknown>;
}

/** A package that throws is left to crash the process, so that Node prints the error as it would in the project. */
export function loadOne(job: LoadJob): void {
  const { exit } = process;
  const { name, resultFile, isFirstRun } = job;
  const folder = folderOfDependency(name, process.cwd());
  let result: LoadResult | undefined;
  const finish = (reached: LoadResult): void => {
    result ??= reached;
    exit(0);
  };

  // The chain of packages is read from the stack, and the default of ten frames ends within Node's loader.
  Error.stackTraceLimit = 200;
  process.on('uncaughtExceptionMonitor', (error) => {
    result = 'failed';
    if (isFirstRun) exit(0);
    if (folder !== undefined) attempt('name the package', () => blamePackageIfNoLine(error, folder));
  });
  // The event loop has emptied while a top-level `await` was still pending.
  process.on('beforeExit', () => finish('failed'));
  process.on('exit', (code) => {
    // A package that calls process.exit(0) while loading counts as loaded.
    if (result === undefined && code !== 0 && !isFirstRun) reportExit(code, exit);
    writeFileSync(resultFile, result ?? (code === 0 ? 'loaded' : 'failed'));
  });

  if (folder === undefined) finish('not installed');
  else void load(job, importerAt(job)).then((reached) => setTimeout(finish, SETTLE_MILLISECONDS, reached));
}

async function load({ name }: LoadJob, importer: Importer): Promise<LoadResult> {
  // Without the slash, `punycode` or `buffer` would be Node's own module.
  const isBuiltIn = process.getBuiltinModule('node:module').isBuiltin(name);
  const specifier = isBuiltIn ? `${name}/` : name;
  const file = attempt(`resolve ${specifier}`, () => importer.resolve(specifier));
  const isModuleWorkspace = attempt('read package.json', () => JSON.parse(readText('package.json')).type) === 'module';

  if (file !== undefined && (isBuiltIn || !isModuleWorkspace)) {
    try {
      importer.require(specifier);
      return 'loaded';
    } catch (error) {
      if (!NEEDS_IMPORT.includes(errorCode(error) ?? '')) throw error;
    }
  }
  try {
    await importer.import(specifier);
    return 'loaded';
  } catch (error) {
    if (file === undefined && isAboutOwnEntry(error, name)) return 'no entry point';
    throw error;
  }
}

/** The same codes come from a package's own imports of what is missing, and those name another importer. */
function isAboutOwnEntry(error: unknown, name: string): boolean {
  const { message = '' } = error as Error;
  const isFromWorkspace = message.includes(join(process.cwd(), 'package.json'));
  return NO_ENTRY_POINT.includes(errorCode(error) ?? '') && (isFromWorkspace || message.includes(`'${name}'`));
}

/**
 * Compiles the calls as if they were in the workspace's package.json, on the line that declares the dependency. Node
 * then resolves the name from that workspace, and a warning is reported as reached from that line.
 */
function importerAt({ lineno }: LoadJob): Importer {
  const Module = process.getBuiltinModule('node:module');
  const filename = join(process.cwd(), 'package.json');
  const paths = Reflect.get(Module, '_nodeModulePaths')(process.cwd());
  const importer = Object.assign(new Module(filename), { filename, paths });
  const calls = 'resolve: require.resolve, require: (name) => require(name), import: (name) => import(name)';
  Reflect.get(importer, '_compile').call(
    importer,
    `${'\n'.repeat(lineno - 1)}module.exports = { ${calls} };`,
    filename,
  );
  return importer.exports;
}

/** Some errors from Node's loaders have only Node's frames. This adds a frame, so that the dependency is blamed. */
function blamePackageIfNoLine(error: Error, folder: string): void {
  if (error.stack?.includes('node_modules/') || error.stack?.includes('node_modules\\')) return;
  error.stack = `${error.name}: ${error.message}\n    at ${join(folder, 'package.json')}:1:1`;
}

/** Prints the stack of the call to `process.exit()`, which is still running, in the form of an uncaught error. */
function reportExit(code: number, exit: typeof process.exit): void {
  const error = new Error(`It calls process.exit(${code}) as it loads.`);
  Error.captureStackTrace(error, exit);
  process.getBuiltinModule('node:fs').writeSync(2, `\n${error.stack}\n\nNode.js ${process.version}\n`);
}
