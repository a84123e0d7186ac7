// A bundle of its own, which each Node beneath an upgrade loads after the preload.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { launcherOf } from '../base/packages/launcher-names.js';
import { isInside } from '../base/packages/paths.js';
import { attempt } from '../base/runtime/debug.js';
import { withRealFs } from '../base/runtime/real-fs.js';
import { workingDirectory } from '../base/runtime/root.js';
import { ownListener } from '../core/hooks/own-listeners.js';
import { stderrIdentity } from '../run/own-stderr.js';
import { readInherited, runChain } from '../settings/inherited.js';
import { ORIGINAL_VARIABLE, WITNESS_FILE, type Witnessed } from './witness-log.js';

const MAX_CRASH_LENGTH = 20_000;
const MAX_OWN_FILES = 500;
/** tswarn itself, what it loads, and the package manager may well come from the original. */
const TOOLS = /[\\/](tswarn|picomatch|smol-toml)[\\/]|[\\/]\.pnp\.[\w.]+$/;

const runs = runChain(readInherited().run);
const original = process.env[ORIGINAL_VARIABLE];
const [, script] = process.argv;
const self: Witnessed = {
  version: process.versions.node,
  cwd: workingDirectory(),
  script,
  isLauncher: launcherOf(script, __dirname) !== undefined,
};

if (isMainThread) {
  let crash: string | undefined;
  const noteCrash = (error: unknown): void => {
    crash = attempt('describe an uncaught error', () =>
      inspect(error, { depth: 4, customInspect: false }).slice(0, MAX_CRASH_LENGTH),
    );
  };
  const noteExit = (exitCode: number): void =>
    tell({ ...self, exitCode, crash: exitCode === 0 ? undefined : crash, ownFiles: ownFiles(), strayed: strayedTo() });
  process.on('uncaughtExceptionMonitor', ownListener(noteCrash)).on('exit', ownListener(noteExit));
  tell(self);
  for (const descriptor of [1, 2] as const)
    attempt('make an output wait for its reader', () => loseNothingAt(descriptor));
}

/** Node queues what a full pipe does not take, and drops it at a crash or at `process.exit()`, where a failure is told. */
function loseNothingAt(descriptor: 1 | 2): void {
  // Any other reader may never come, and a program that waited for it would hang.
  if (!runs.some(({ wholeOutputs }) => wholeOutputs?.includes(stderrIdentity(descriptor)))) return;
  Reflect.get(descriptor === 1 ? process.stdout : process.stderr, '_handle')?.setBlocking(true);
}

function tell(record: Witnessed): void {
  for (const { folder } of runs) {
    attempt('tell the upgrade of this process', () =>
      withRealFs(() => appendFileSync(join(folder, WITNESS_FILE), `${JSON.stringify(record)}\n`)),
    );
  }
}

function ownFiles(): string[] {
  const files = Object.keys(require.cache).filter(
    (file) => !file.includes('node_modules') && !isInside(file, __dirname),
  );
  return files.slice(0, MAX_OWN_FILES);
}

function strayedTo(): string | undefined {
  if (original === undefined || self.isLauncher) return undefined;
  const copy = runs[0]?.root ?? '';
  const isOriginal = (file: string): boolean =>
    isInside(file, original) &&
    !isInside(file, copy) &&
    !isInside(file, __dirname) &&
    !TOOLS.test(file.slice(original.length));
  return [script ?? '', self.cwd, ...Object.keys(require.cache)].find(isOriginal);
}
