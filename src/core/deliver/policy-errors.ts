import type { BroadcastChannel, MessagePort } from 'node:worker_threads';
import { lazy } from '../../base/runtime/memoize.js';
import { writeStderr } from '../../base/runtime/output.js';
import { thisThread } from '../../base/runtime/thread.js';
import { detachString } from '../../base/text/clip.js';
import { plural } from '../../base/text/plural.js';
import { quote } from '../../base/text/printable.js';
import { inForce } from '../decide/in-force.js';
import { atExit, failProcess } from '../hooks/exit.js';
import { ownListener } from '../hooks/own-listeners.js';
import type { ParsedRule } from '../rules/rule.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';

const MAX_NAMED = 20;
const WORKER_CHANNEL = 'tswarn:policy-errors';

/** The errors from start-up rules that no run answers for. The process names them at exit, and fails. */
class PolicyErrors {
  /** The reason for each warning, by which to know the one that Node is about to print as an uncaught error. */
  readonly reasons = new WeakMap<object, string>();
  readonly #counts = new Map<string, number>();
  #unnamed = 0;
  /** A worker's exit code is not the process's, so workers tell the main thread of their errors. */
  #workerChannel: BroadcastChannel | undefined;
  mustFail = false;

  constructor() {
    atExit('report errors', () => this.#nameAll());
    process.on(
      'uncaughtExceptionMonitor',
      ownListener((error: Error) => {
        const isFatal =
          process.listenerCount('uncaughtException') === 0 && !process.hasUncaughtExceptionCaptureCallback();
        if (isFatal) this.#counts.delete(this.reasons.get(error) ?? '');
      }),
    );
  }

  add(reason: string): void {
    const count = this.#counts.get(reason) ?? 0;
    if (count === 0 && this.#unnamed === 0 && !thisThread().isMainThread) this.#openChannel().postMessage(reason);
    if (count > 0 || this.#counts.size < MAX_NAMED) this.#counts.set(reason, count + 1);
    else this.#unnamed++;
  }

  listenToWorkers(): void {
    this.#openChannel().onmessage = (event) => this.add(`${(event as { data: unknown }).data} in a worker`);
  }

  #openChannel(): BroadcastChannel {
    this.#workerChannel ??= new (workerThreads().BroadcastChannel)(WORKER_CHANNEL).unref();
    return this.#workerChannel;
  }

  #nameAll(): void {
    if (this.#workerChannel !== undefined && thisThread().isMainThread) {
      const receive = () => workerThreads().receiveMessageOnPort(this.#workerChannel as unknown as MessagePort);
      for (let next = receive(); next !== undefined; next = receive()) this.add(`${next.message} in a worker`);
    }
    if (this.mustFail || this.#counts.size > 0) failProcess();
    if (this.#counts.size === 0) return;
    const lines = [...this.#counts].map(([reason, times]) => `  ${reason}${times > 1 ? `, ${times} times` : ''}\n`);
    if (this.#unnamed > 0) lines.push(`  and ${plural(this.#unnamed, 'other')}\n`);
    writeStderr(
      `tswarn: an error rule fails this process, even though the program caught the error:\n${lines.join('')}`,
    );
  }
}

const policyErrors = lazy(() => new PolicyErrors());

/** Makes sure that a `catch` cannot hide an error from a start-up rule. */
export function holdToPolicy(emission: Emission, rule: ParsedRule): void {
  const reason = describePolicyError(emission, rule);
  policyErrors().reasons.set(emission.warning, reason);
  policyErrors().mustFail = true;
  failRun(reason);
}

/** Fails the run that this thread is part of, whose owner then names the error. Without a run, fails the process. */
export function failRun(reason: string): void {
  if (!inForce.collector?.fail(reason)) policyErrors().add(reason);
}

export function describePolicyError(emission: Emission, rule: ParsedRule): string {
  return detachString(
    `${describeWarning(emission, emission.origin.blame)} (rule ${quote(rule.text)} in ${rule.source})`,
  );
}

export function listenToWorkers(): void {
  if (inForce.collector === undefined && thisThread().isMainThread) policyErrors().listenToWorkers();
}

function workerThreads(): typeof import('node:worker_threads') {
  return process.getBuiltinModule('node:worker_threads');
}
