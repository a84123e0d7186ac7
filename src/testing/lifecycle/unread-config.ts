import { dirname } from 'node:path';
import { fromRoot } from '../../base/packages/paths.js';
import { memoize } from '../../base/runtime/memoize.js';
import { withRealFs } from '../../base/runtime/real-fs.js';
import { realPath, workingDirectory } from '../../base/runtime/root.js';
import { shellWord } from '../../base/text/shell.js';
import { notice } from '../../core/sources/notice.js';
import { nearestConfigPath } from '../../settings/config-file.js';
import { runChain } from '../../settings/inherited.js';
import { variable } from '../../settings/layers.js';
import type { Settings } from '../../settings/read-settings.js';

/**
 * Settings come from the working directory, and a runner may have a root of its own, as with `jest -c api/jest.config.js`.
 * The function that this returns takes a test file, and gives a notice if the config file above it is not in use.
 */
export function unreadConfigNoticer(settings: Settings): (file: string) => void {
  if (settings.disable || variable('TSWARN_CONFIG') !== undefined) return () => {};
  const inUse = [settings.file, ...runChain(settings.run).map(({ origins }) => origins?.file)];
  const check = memoize((folder) => {
    const path = withRealFs(() => nearestConfigPath(folder));
    if (path === undefined || inUse.some((file) => file !== undefined && realPath(file) === realPath(path))) return;
    const name = fromRoot(path, workingDirectory());
    notice(
      `${name} has no effect on this run. Start the tests in its folder, or set TSWARN_CONFIG=${shellWord(name)}.`,
    );
  });
  return (file) => check(dirname(file));
}
