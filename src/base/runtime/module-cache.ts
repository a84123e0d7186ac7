import { hostProcess } from './shared-state.js';

/** The CommonJS modules that Node itself has loaded, by file. A test sandbox keeps its own elsewhere. */
export function moduleCache(): Readonly<Record<string, NodeJS.Module | undefined>> {
  return Reflect.get(hostProcess.getBuiltinModule('node:module'), '_cache') ?? {};
}
