// An `error` rule from the config, the environment or the command line throws the warning, and the program may catch
// it. This file makes sure that the process, or the `tswarn run` that it belongs to, fails all the same.

import type { BroadcastChannel, MessagePort } from 'node:worker_threads';
import { thisThread } from '../../base/runtime/host.js';
import { lazy } from '../../base/runtime/memoize.js';
import { writeStderr } from '../../base/runtime/output.js';
import { detachString } from '../../base/text/clip.js';
import { quote } from '../../base/text/printable.js';
import { plural } from '../../base/text/wording.js';
import { inForce } from '../decide/in-force.js';
import { atExit, failProcess } from '../hooks/exit.js';
import { ownListener } from '../hooks/listeners.js';
import type { ParsedRule } from '../rules/rule.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';

const MAX_LISTED = 20;
const WORKER_CHANNEL = 'tswarn:policy-errors';

/**
 * Outside a run, collects the warnings that start-up `error` rules threw. At exit it lists them and fails the process,
 * even if the program caught them.
 */
class PolicyErrors {
  /** The description of each thrown warning. Used to leave out the one that Node prints as an uncaught error. */
  readonly reasons = new WeakMap<object, string>();
  /** How many times each description occurred. */
  readonly #counts = new Map<string, number>();
  #unlisted = 0;
  /** A worker cannot set the exit code of the process, so it sends its errors to the main thread. */
  #workerChannel: BroadcastChannel | undefined;
  /** Fails the process even with nothing to list, as when a run or Node itself prints the reason. */
  mustFail = false;

  constructor() {
    atExit('report errors', () => this.#reportAndFail());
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
    if (count === 0 && this.#unlisted === 0 && !thisThread().isMainThread) this.#openChannel().postMessage(reason);
    if (count > 0 || this.#counts.size < MAX_LISTED) this.#counts.set(reason, count + 1);
    else this.#unlisted++;
  }

  listenToWorkers(): void {
    this.#openChannel().onmessage = (event) => this.add(`${(event as { data: unknown }).data} in a worker`);
  }

  #openChannel(): BroadcastChannel {
    this.#workerChannel ??= new (workerThreads().BroadcastChannel)(WORKER_CHANNEL).unref();
    return this.#workerChannel;
  }

  #reportAndFail(): void {
    if (this.#workerChannel !== undefined && thisThread().isMainThread) {
      const receive = () => workerThreads().receiveMessageOnPort(this.#workerChannel as unknown as MessagePort);
      for (let next = receive(); next !== undefined; next = receive()) this.add(`${next.message} in a worker`);
    }
    if (this.mustFail || this.#counts.size > 0) failProcess();
    if (this.#counts.size === 0) return;
    const lines = [...this.#counts].map(([reason, times]) => `  ${reason}${times > 1 ? `, ${times} times` : ''}\n`);
    if (this.#unlisted > 0) lines.push(`  and ${plural(this.#unlisted, 'other')}\n`);
    writeStderr(
      `tswarn: an error rule fails this process, even though the program caught the error:\n${lines.join('')}`,
    );
  }
}

const policyErrors = lazy(() => new PolicyErrors());

/**
 * Fails the run or the process for a warning that a start-up `error` rule matched, so that a `catch` cannot hide it.
 */
export function failForRule(emission: Emission, rule: ParsedRule): void {
  const reason = describePolicyError(emission, rule);
  policyErrors().reasons.set(emission.warning, reason);
  policyErrors().mustFail = true;
  failRun(reason);
}

/**
 * Fails the run that this thread belongs to, whose main process then prints the reason. Without a run, fails the
 * process.
 */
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
