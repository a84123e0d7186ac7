// The internals of mocha that the adapter uses.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { attempt } from '../../../base/runtime/debug.js';
import { missingInternal } from '../missing-internal.js';

export interface Suite {
  readonly root: boolean;
  readonly file?: string;
  readonly parent?: Suite;
  readonly _beforeEach: Runnable[];
  readonly _afterEach: Runnable[];
  emit(event: string, ...args: unknown[]): boolean;
  beforeAll(this: Suite): void;
}

export interface Runnable {
  readonly type: 'test' | 'hook';
  readonly file?: string;
  readonly parent?: Suite;
  readonly pending: boolean;
  readonly state?: 'passed' | 'failed' | 'pending';
  readonly ctx?: { currentTest?: Runnable };
  titlePath(): string[];
  retriedTest?(): Runnable | undefined;
  run(done: (error?: unknown) => void): void;
}

interface Instance {
  readonly options: { watch?: boolean; isWorker?: boolean; require?: string | string[] };
  run(done?: (failures: number) => void): unknown;
}

export interface MochaModule {
  readonly prototype: Instance;
  readonly Suite: { new (title: string): Suite; prototype: Suite };
  readonly Runnable: { prototype: Runnable };
  /** The `before` of whichever interface is in use. */
  before(hook: () => void): void;
}

/** Returns the running mocha, which may not be the one that this package would resolve. */
export function findMocha(): MochaModule {
  const loaded = Object.entries(require.cache).find(
    ([file, module]) => /[\\/]lib[\\/]mocha\.c?js$/.test(file) && module?.exports,
  );
  const mocha: Partial<MochaModule> | undefined = loaded?.[1]?.exports ?? requireFromProject();
  const needs = {
    'Runnable.prototype.run': mocha?.Runnable?.prototype.run,
    'Mocha.prototype.run': mocha?.prototype?.run,
    'Suite#_afterEach': mocha?.Suite && new mocha.Suite('')._afterEach,
  };
  const missing = Object.entries(needs).find(([, value]) => value === undefined);
  if (missing === undefined) return mocha as MochaModule;
  throw missingInternal('mocha', missing[0], 'mocha 9 to 12, as mocha --require tswarn/mocha');
}

/**
 * Returns the suite whose `describe` body is running. Mocha keeps that private, so this watches where a new hook would
 * go.
 */
export function definingSuite(mocha: MochaModule): Suite | undefined {
  const { prototype } = mocha.Suite;
  const { beforeAll } = prototype;
  let suite: Suite | undefined;
  prototype.beforeAll = function () {
    suite = this;
  };
  try {
    mocha.before(() => {});
  } catch {
    // The `exports` interface has no `before`, and no `describe` bodies either.
  } finally {
    prototype.beforeAll = beforeAll;
  }
  return suite;
}

function requireFromProject(): Partial<MochaModule> | undefined {
  return attempt("load the project's mocha", () => {
    const exported = createRequire(join(process.cwd(), 'package.json'))('mocha');
    return exported.default ?? exported;
  });
}
