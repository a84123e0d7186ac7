// Runs inside each test file's sandbox. Being a setup file rather than an environment, it works with any
// environment, including one that a docblock chooses.
import { AsyncLocalStorage } from 'node:async_hooks';
import { sharedCore } from '../entries/shared-core.js';
import type { Lifecycle, RunningTest } from '../runners/runner.js';
import { missingInternal } from './missing-internal.js';

type Body = (...args: unknown[]) => unknown;

interface Block {
  readonly name: string;
  readonly parent?: Block;
}

interface Test extends Block {
  fn: Body;
  /** Set by `test.failing`. */
  readonly failing?: boolean;
  /** Each is an error, or an error with the place where the test was defined. */
  errors: unknown[];
}

type Event =
  | { name: 'test_started' | 'test_fn_start' | 'test_done'; test: Test }
  | { name: 'hook_start'; hook: { type: string; fn: Body } }
  | { name: 'run_describe_start' | 'run_describe_finish'; describeBlock: Block }
  | { name: 'start_describe_definition' | 'finish_describe_definition' | 'teardown' };

type Handler = (event: Event, state: { currentDescribeBlock: Block }) => unknown;

/** A hook is shared by concurrent tests, and its event does not say whose turn it is. */
const attempt = new AsyncLocalStorage<RunningTest>();
const wrapped = new WeakSet<Body>();
let file: string | undefined;
let block: Block | undefined;
let lifecycle: Lifecycle | undefined;

/** Jest calls this twice: from `setupFiles`, to capture early, and from `setupFilesAfterEnv`, when jest-circus is there. */
export = (): void => {
  if (lifecycle === undefined) {
    lifecycle = sharedCore().attachRunner(() => ({ file, suites: blocksDownTo(block) }));
    return;
  }
  const handlers: Handler[] | undefined = Reflect.get(globalThis, Symbol.for('EVENT_HANDLERS'));
  if (!Array.isArray(handlers)) {
    throw missingInternal('Jest', 'jest-circus event handlers', 'Jest 30 with its default testRunner');
  }
  file = require('@jest/globals').expect.getState().testPath as string;
  lifecycle.beginFile(file);
  // First, because only the first handler runs in the test's own async context, and before results are taken.
  handlers.unshift(testHandler(lifecycle));
  handlers.push((event, state) => {
    if (event.name.endsWith('describe_definition')) block = state.currentDescribeBlock;
    else if (event.name === 'run_describe_start') block = event.describeBlock;
    else if (event.name === 'run_describe_finish') block = event.describeBlock.parent;
  });
};

function testHandler(cycle: Lifecycle): Handler {
  return (event) => {
    if (event.name === 'test_started') {
      const suites = blocksDownTo(event.test.parent);
      attempt.enterWith(cycle.beginTest({ file, suites, titles: [...suites, event.test].map(({ name }) => name) }));
    } else if (event.name === 'test_fn_start') event.test.fn = inAttempt(event.test.fn);
    else if (event.name === 'hook_start' && event.hook.type.endsWith('Each')) event.hook.fn = inAttempt(event.hook.fn);
    else if (event.name === 'test_done') return conclude(cycle, event.test, attempt.getStore());
    else if (event.name === 'teardown') {
      cycle.endFile();
      attempt.disable();
    }
    return undefined;
  };
}

/** A proxy, since Jest tells callback and generator functions by their length and type. */
function inAttempt(body: Body): Body {
  if (typeof body !== 'function' || wrapped.has(body)) return body;
  const proxy = new Proxy(body, {
    apply(target, self, args) {
      const [test, call] = [attempt.getStore(), () => Reflect.apply(target, self, args)];
      return test === undefined ? call() : test.run(call);
    },
  });
  wrapped.add(proxy);
  return proxy;
}

async function conclude(cycle: Lifecycle, { errors, failing }: Test, test: RunningTest | undefined): Promise<void> {
  await new Promise<void>((resolve) => cycle.settle(resolve));
  const [first] = [errors[0]].flat();
  const failure = test?.verdict(first);
  if (errors.length === 0 && failure !== undefined && !failing) errors.push(failure);
  errors.forEach((error, index) => {
    errors[index] = Array.isArray(error) ? error.map(cycle.portable) : cycle.portable(error);
  });
  test?.end();
}

function blocksDownTo(innermost: Block | undefined): Block[] {
  return innermost?.parent === undefined ? [] : [...blocksDownTo(innermost.parent), innermost];
}
