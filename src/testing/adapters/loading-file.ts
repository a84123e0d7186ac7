import { packageOf, toPath } from '../../base/packages/paths.js';
import { callSites } from '../../base/runtime/call-sites.js';

/** Returns the project file whose top-level code is running, which is the outermost one on the stack. */
export function loadingFile(): string | undefined {
  return callSites(loadingFile, 200)
    .map((site) => toPath(site.getFileName() ?? 'node:'))
    .findLast((file) => !file.startsWith('node:') && !file.startsWith(__dirname) && packageOf(file) === undefined);
}
