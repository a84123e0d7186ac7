import { isLoaded } from './built-ins.js';
import { hostProcess } from './shared-state.js';
import { errorCode } from './stubs.js';

/** The name of the runtime, if it is not Node. */
export const OTHER_RUNTIME: 'Bun' | 'Deno' | undefined = process.versions.bun
  ? 'Bun'
  : process.versions.deno
    ? 'Deno'
    : undefined;

export const NODE_MAJOR: number = Number.parseInt(process.versions.node, 10);

type Thread = Pick<typeof import('node:worker_threads'), 'isMainThread' | 'threadId' | 'getEnvironmentData'>;

const MAIN: Thread = { isMainThread: true, threadId: 0, getEnvironmentData: () => undefined as never };

/**
 * Describes the current thread without loading `node:worker_threads`. In a worker, that module is always loaded
 * already.
 */
export function thisThread(): Thread {
  return isLoaded('internal/worker') ? process.getBuiltinModule('node:worker_threads') : MAIN;
}

const { kill } = process;

export function isRunning(pid: number): boolean {
  try {
    return kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/** Node's `require.cache`. Test sandboxes such as Jest's keep their modules elsewhere. */
export function moduleCache(): Readonly<Record<string, NodeJS.Module | undefined>> {
  return Reflect.get(hostProcess.getBuiltinModule('node:module'), '_cache') ?? {};
}
