// The program that loads each direct dependency in a process of its own. `tswarn upgrade` runs it as it runs any command.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import { writeStderr } from '../../base/runtime/output.js';
import { exists, readText } from '../../base/runtime/root.js';
import { printable } from '../../base/text/printable.js';
import { loadOne } from './load-one.js';
import { type Dependency, JOB_VARIABLE, type LoadJob, type LoadResult, readPlan, writePlan } from './load-plan.js';

const MAX_AT_ONCE = 4;
const TIME_LIMIT_SECONDS = 30;
const PROGRESS_MILLISECONDS = 5000;
const MAX_OUTPUT_LENGTH = 20_000;

const { [JOB_VARIABLE]: ownJob } = process.env;
delete process.env[JOB_VARIABLE];
if (ownJob === undefined) void loadAll(process.argv[2] as string);
else loadOne(JSON.parse(ownJob));

async function loadAll(planFile: string): Promise<void> {
  const plan = readPlan(planFile);
  const { dependencies, firstResults } = plan;
  const isFirstRun = firstResults === undefined;
  const wanted = dependencies.filter((_, index) => isFirstRun || firstResults[index] === 'loaded');
  // A script inside tswarn's own package would not count as a program of the project.
  const script = join(dirname(planFile), 'load-dependency.cjs');
  writeFileSync(script, `require(${JSON.stringify(__filename)});`);
  const args = [...plugAndPlayFlags(resolve(plan.top)), script];

  const results: LoadResult[] = [];
  let doneCount = 0;
  const progress = (): void => writeStderr(`tswarn: tried ${doneCount} of ${wanted.length} dependencies\n`);
  const ticker = setInterval(progress, PROGRESS_MILLISECONDS);
  const queue = wanted.entries();
  const work = async (): Promise<void> => {
    for (const [index, dependency] of queue) {
      const resultFile = join(dirname(planFile), `load-${process.pid}-${index}`);
      results[index] = await loadInChild({ ...dependency, resultFile, isFirstRun }, args);
      doneCount++;
    }
  };
  await Promise.all(Array.from({ length: Math.min(MAX_AT_ONCE, availableParallelism()) }, work));
  clearInterval(ticker);

  const failed = wanted.filter((_, index) => results[index] !== 'loaded').map(({ name }) => name);
  if (isFirstRun) writePlan(planFile, { ...plan, firstResults: results });
  else if (failed.length > 0) {
    // Several dependencies may fail for one cause, which the verdict lists once.
    writeStderr(`${printable(`tswarn: these do not load: ${failed.join(', ')}`)}\n`);
    process.exitCode = 1;
  }
}

/** Loads one dependency in a child process. After the first run it prints why that failed. Other output is dropped. */
async function loadInChild(job: LoadJob, args: readonly string[]): Promise<LoadResult> {
  // Use a file, because a pipe would stay open as long as any process that the package started.
  const outputFile = `${job.resultFile}.log`;
  const output = openSync(outputFile, 'w');
  const child = spawn(process.execPath, args, {
    cwd: resolve(job.workspace),
    env: { ...process.env, [JOB_VARIABLE]: JSON.stringify(job) },
    stdio: ['ignore', 'ignore', output],
    timeout: TIME_LIMIT_SECONDS * 1000,
    killSignal: 'SIGKILL',
  });
  closeSync(output);
  const [code, signal] = await once(child, 'exit');
  const result = (readText(job.resultFile) || 'failed') as LoadResult;
  const printed = withoutOwnFrames(readText(outputFile).slice(-MAX_OUTPUT_LENGTH));
  for (const file of [job.resultFile, outputFile]) rmSync(file, { force: true });

  if (result === 'loaded' || job.isFirstRun) return result;
  const ending = signal ? `was ended by ${signal}` : `exited with ${code}`;
  const cause = child.killed
    ? `It did not finish loading within ${TIME_LIMIT_SECONDS} seconds.`
    : result === 'failed'
      ? `The process ${ending} before it had loaded.`
      : `It is ${result === 'not installed' ? result : 'without an entry point'} now.`;
  const hasCrashReport = printed.includes(`\nNode.js ${process.version}`);
  writeStderr(
    `${printable(`tswarn: ${job.name} does not load:`)}\n${printed}${hasCrashReport ? '' : asCrash(job, cause)}\n`,
  );
  return result;
}

/** Removes this program's frames, and all below them, from each stack. */
function withoutOwnFrames(printed: string): string {
  let isBelowOwnFrame = false;
  const isKept = (line: string): boolean => {
    const isFrame = line.trimStart().startsWith('at ') && !line.endsWith('{');
    isBelowOwnFrame = isFrame && (isBelowOwnFrame || line.includes(__filename));
    return !isBelowOwnFrame;
  };
  return printed.split('\n').filter(isKept).join('\n');
}

/** Formats a failure that has no error like an uncaught error, so that `ErrorReader` recognizes it. */
function asCrash({ name, workspace }: Dependency, cause: string): string {
  const manifest = join(folderOfDependency(name, resolve(workspace)) ?? resolve(workspace), 'package.json');
  return `\nError: ${cause}\n    at ${manifest}:1:1\n\nNode.js ${process.version}\n`;
}

/** Under Yarn Plug'n'Play, Node finds no package without Yarn's loaders. They are there already if Yarn started tswarn. */
function plugAndPlayFlags(top: string): string[] {
  const [commonJs, esm] = [join(top, '.pnp.cjs'), join(top, '.pnp.loader.mjs')];
  if (process.versions.pnp !== undefined || !exists(commonJs)) return [];
  return ['--require', commonJs, ...(exists(esm) ? ['--experimental-loader', pathToFileURL(esm).href] : [])];
}
