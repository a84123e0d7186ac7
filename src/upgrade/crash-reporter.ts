// `tswarn upgrade` runs the user's command on two versions of Node, and preloads this file into each Node process of
// that command. It writes down the evidence for the verdict: which Node ran, which of the project's files it loaded,
// its exit code and any crash.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { isInside } from '../base/packages/paths.js';
import { launcherOf } from '../base/packages/tool.js';
import { attempt } from '../base/runtime/debug.js';
import { workingDirectory } from '../base/runtime/root.js';
import { withRealFs } from '../base/runtime/stubs.js';
import { ownListener } from '../core/hooks/listeners.js';
import { stderrIdentity } from '../run/own-stderr.js';
import { readInherited, runChain } from '../settings/inherited.js';
import { recordLoadedPackages } from './dependencies/loaded-packages.js';
import { ORIGINAL_VARIABLE, PROCESS_LOG_FILE, type ProcessRecord } from './process-log.js';

const MAX_CRASH_LENGTH = 20_000;
const MAX_PROJECT_FILES = 500;
/** The files that a copy of the project may load from the original: tswarn, its dependencies and Yarn's loaders. */
const TOOLS = /[\\/](tswarn|picomatch|smol-toml)[\\/]|[\\/]\.pnp\.[\w.]+$/;

const runs = runChain(readInherited().run);
/** The real project's directory. Set only while `--try-updates` runs the command in a temporary copy of it. */
const original = process.env[ORIGINAL_VARIABLE];
const [, script] = process.argv;
const self: ProcessRecord = {
  version: process.versions.node,
  cwd: workingDirectory(),
  script,
  isLauncher: launcherOf(script, __dirname) !== undefined,
};

recordLoadedPackages();

if (isMainThread) {
  let crash: string | undefined;
  const noteCrash = (error: unknown): void => {
    crash = attempt('describe an uncaught error', () =>
      inspect(error, { depth: 4, customInspect: false }).slice(0, MAX_CRASH_LENGTH),
    );
  };
  const noteExit = (exitCode: number): void =>
    write({
      ...self,
      exitCode,
      crash: exitCode === 0 ? undefined : crash,
      ownFiles: requiredProjectFiles(),
      loadedFromOriginal: fileFromOriginal(),
    });
  process.on('uncaughtExceptionMonitor', ownListener(noteCrash)).on('exit', ownListener(noteExit));
  write(self);
  for (const descriptor of [1, 2] as const)
    attempt('make an output wait for its reader', () => makeBlocking(descriptor));
}

/**
 * Makes an output stream blocking. Node queues what a full pipe does not take, and drops it on a crash or
 * `process.exit()`, which is when the error is printed.
 */
function makeBlocking(descriptor: 1 | 2): void {
  // Do this only for pipes that tswarn reads. Another reader may never read, and the program would hang.
  if (!runs.some(({ wholeOutputs }) => wholeOutputs?.includes(stderrIdentity(descriptor)))) return;
  Reflect.get(descriptor === 1 ? process.stdout : process.stderr, '_handle')?.setBlocking(true);
}

function write(record: ProcessRecord): void {
  for (const { folder } of runs) {
    attempt('tell the upgrade of this process', () =>
      withRealFs(() => appendFileSync(join(folder, PROCESS_LOG_FILE), `${JSON.stringify(record)}\n`)),
    );
  }
}

/** Lists the project's files that this process required. A pass on the new Node counts only if it ran some of them. */
function requiredProjectFiles(): string[] {
  const files = Object.keys(require.cache).filter(
    (file) => !file.includes('node_modules') && !isInside(file, __dirname),
  );
  return files.slice(0, MAX_PROJECT_FILES);
}

/**
 * In a copy of the project, returns a file that was loaded from the original instead, as through an absolute path. Such
 * a run did not use the updates that were installed in the copy, so its result is discarded.
 */
function fileFromOriginal(): string | undefined {
  if (original === undefined || self.isLauncher) return undefined;
  const copy = runs[0]?.root ?? '';
  const isOriginal = (file: string): boolean =>
    isInside(file, original) &&
    !isInside(file, copy) &&
    !isInside(file, __dirname) &&
    !TOOLS.test(file.slice(original.length));
  return [script ?? '', self.cwd, ...Object.keys(require.cache)].find(isOriginal);
}
