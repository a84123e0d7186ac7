// Tells tswarn when each test begins and ends under Jest 30, so that warnings are attributed to the right test.
// Jest 30 keeps its event handlers on a global, and runs each test, concurrent or not, in an async context of its own.

import { AsyncLocalStorage } from 'node:async_hooks';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import type { Lifecycle, RunningTest } from '../../lifecycle/runner.js';
import { around } from '../around.js';
import {
  type Block,
  type Body,
  beginJestTest,
  blocksDownTo,
  concludeJestTest,
  type Hook,
  type Test,
} from './circus.js';

type Event =
  | { name: 'test_started' | 'test_fn_start' | 'test_done'; test: Test }
  | { name: 'hook_start'; hook: Hook }
  | { name: 'run_describe_start' | 'run_describe_finish'; describeBlock: Block }
  | { name: 'start_describe_definition' | 'finish_describe_definition' | 'teardown' };

export type Handler = (event: Event, state: { currentDescribeBlock: Block }) => unknown;

/** The current test. Concurrent tests share their hooks, and a hook's event does not say which test it runs for. */
const attempt = new AsyncLocalStorage<RunningTest>();
const wrapped = new WeakSet<Body>();

export function followEvents(handlers: Handler[], file: string): void {
  let block: Block | undefined;
  const lifecycle = sharedCore().attachRunner(() => ({ file, suites: blocksDownTo(block) }));
  lifecycle.beginFile(file);
  // This must be the first handler, because only that runs in the test's own async context, and before results are
  // read.
  handlers.unshift(testHandler(lifecycle, file));
  handlers.push((event, state) => {
    if (event.name.endsWith('describe_definition')) block = state.currentDescribeBlock;
    else if (event.name === 'run_describe_start') block = event.describeBlock;
    else if (event.name === 'run_describe_finish') block = event.describeBlock.parent;
  });
}

function testHandler(lifecycle: Lifecycle, file: string): Handler {
  return (event) => {
    if (event.name === 'test_started') attempt.enterWith(beginJestTest(lifecycle, file, event.test));
    else if (event.name === 'test_fn_start') event.test.fn = inAttempt(event.test.fn);
    else if (event.name === 'hook_start' && event.hook.type.endsWith('Each')) event.hook.fn = inAttempt(event.hook.fn);
    else if (event.name === 'test_done') return concludeJestTest(lifecycle, event.test, attempt.getStore());
    else if (event.name === 'teardown') {
      lifecycle.endFile();
      attempt.disable();
    }
    return undefined;
  };
}

function inAttempt(body: Body): Body {
  if (typeof body !== 'function' || wrapped.has(body)) return body;
  const proxy = around(body, (call) => {
    const test = attempt.getStore();
    return test === undefined ? call() : test.run(call);
  });
  wrapped.add(proxy);
  return proxy;
}
