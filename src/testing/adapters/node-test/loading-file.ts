import { packageOf, toPath } from '../../../base/packages/paths.js';
import { callSites } from '../../../base/runtime/call-sites.js';

/** The project file whose top level is running: the lowest one on the stack. */
export function loadingFile(): string | undefined {
  return callSites(loadingFile, 200)
    .map((site) => toPath(site.getFileName() ?? 'node:'))
    .findLast((file) => !file.startsWith('node:') && !file.startsWith(__dirname) && packageOf(file) === undefined);
}
