import { isLoaded } from './loaded-built-ins.js';

type Thread = Pick<typeof import('node:worker_threads'), 'isMainThread' | 'threadId' | 'getEnvironmentData'>;

const MAIN: Thread = { isMainThread: true, threadId: 0, getEnvironmentData: () => undefined as never };

/** What `node:worker_threads` says of this thread. A worker starts with that module loaded, so without it this is none. */
export function thisThread(): Thread {
  return isLoaded('internal/worker') ? process.getBuiltinModule('node:worker_threads') : MAIN;
}
