import type { BroadcastChannel, MessagePort } from 'node:worker_threads';
import { inForce } from '../decide/in-force.js';
import { atExit, failProcess } from '../hooks/exit.js';
import { ownListener } from '../hooks/own-listeners.js';
import type { ParsedRule } from '../rules/rule.js';
import { writeStderr } from '../runtime/output.js';
import { keep } from '../text/clip.js';
import { plural } from '../text/plural.js';
import { quote } from '../text/printable.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';

const MAX_NAMED = 20;
const WORKER_CHANNEL = 'tswarn:policy-errors';

const counts = new Map<string, number>();
const reasons = new WeakMap<object, string>();
let unnamed = 0;
let hasFailed = false;
let isWatching = false;
let workerChannel: BroadcastChannel | undefined;

/** Makes sure that a `catch` cannot hide an error from a start-up rule: the process names it at exit, and fails. */
export function holdToPolicy(emission: Emission, rule: ParsedRule): void {
  const reason = describePolicyError(emission, rule);
  reasons.set(emission.warning, reason);
  hasFailed = true;
  watchExit();
  failRun(reason);
}

/** Fails the run that this thread is part of, else the process. */
export function failRun(reason: string): void {
  // The owner of a run names the errors of all its processes.
  if (inForce.collector?.fail(reason)) return;
  watchExit();
  const isNew = !counts.has(reason) && unnamed === 0;
  count(reason);
  if (isNew && !workerThreads().isMainThread) openWorkerChannel().postMessage(reason);
}

export function describePolicyError(emission: Emission, rule: ParsedRule): string {
  return keep(`${describeWarning(emission, emission.origin.blame)} (rule ${quote(rule.text)} in ${rule.source})`);
}

/** A worker's exit code is not the process's, so workers tell the main thread of their errors. */
export function listenToWorkers(): void {
  if (workerChannel !== undefined || inForce.collector !== undefined || !workerThreads().isMainThread) return;
  openWorkerChannel().onmessage = (event) => countFromWorker((event as { data: unknown }).data);
  watchExit();
}

function watchExit(): void {
  if (isWatching) return;
  isWatching = true;
  atExit('report errors', nameErrors);
  process.on(
    'uncaughtExceptionMonitor',
    ownListener((error: Error) => {
      const isFatal =
        process.listenerCount('uncaughtException') === 0 && !process.hasUncaughtExceptionCaptureCallback();
      const reason = reasons.get(error);
      // Node is about to print this one.
      if (isFatal && reason !== undefined) counts.delete(reason);
    }),
  );
}

function nameErrors(): void {
  if (workerChannel !== undefined && workerThreads().isMainThread) {
    const receive = () => workerThreads().receiveMessageOnPort(workerChannel as unknown as MessagePort);
    for (let next = receive(); next !== undefined; next = receive()) countFromWorker(next.message);
  }
  if (hasFailed || counts.size > 0) failProcess();
  if (counts.size === 0) return;
  const lines = [...counts].map(([reason, times]) => `  ${reason}${times > 1 ? `, ${times} times` : ''}\n`);
  if (unnamed > 0) lines.push(`  and ${plural(unnamed, 'other')}\n`);
  writeStderr(`tswarn: an error rule fails this process, even though the program caught the error:\n${lines.join('')}`);
}

function count(reason: string): void {
  if (counts.has(reason) || counts.size < MAX_NAMED) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  else unnamed++;
}

function countFromWorker(reason: unknown): void {
  count(`${reason} in a worker`);
}

function openWorkerChannel(): BroadcastChannel {
  workerChannel ??= new (workerThreads().BroadcastChannel)(WORKER_CHANNEL).unref();
  return workerChannel;
}

function workerThreads(): typeof import('node:worker_threads') {
  return process.getBuiltinModule('node:worker_threads');
}
