// Warnings from the package manager and from the tools that ran the project, such as its test runner.

import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { stopsWorkingBy } from '../../base/deprecations/look-up.js';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { isInside, packageOf } from '../../base/packages/paths.js';
import { isChainToTool, launcherOf } from '../../base/packages/tool.js';
import { attempt } from '../../base/runtime/debug.js';
import { lazy, memoize } from '../../base/runtime/memoize.js';
import { projectRoot } from '../../base/runtime/root.js';
import { isNodeCode } from '../../core/warning/kind.js';
import type { Entry } from './entry.js';
import { COMMAND } from './formats/short-texts.js';
import { relativeToRoot, withoutPositions } from './masking.js';

const isInLauncher = lazy(() => launcherOf(process.argv[1], undefined) !== undefined);

/**
 * Whether a package is a dev dependency with a command, such as ts-node. It counts as a tool even when it is only
 * imported.
 */
const isDevelopmentTool = memoize((name) => {
  const root = projectRoot();
  const folder = manifestIn(root)?.devDependencies.includes(name) ? folderOfDependency(name, root) : undefined;
  return folder !== undefined && manifestIn(folder)?.hasCommand === true;
});

/** Whether a dependency chain in this process leads into a tool. */
export function isFromTool(via: readonly string[] | undefined): boolean {
  return via?.[0] !== undefined && (isInLauncher() || isChainToTool(via) || isDevelopmentTool(via[0]));
}

/**
 * Whether the audit hides this entry, because it is internal to the package manager or a tool. It is still shown if the
 * API is going to be removed, or if the message mentions a deprecation, a command to run or a project file. No gate
 * uses this.
 */
export function isInternalToTool(entry: Entry, target: number, root: string = projectRoot()): boolean {
  const { ofTool, blame, name, code, message = '' } = entry;
  if (!ofTool || (blame !== undefined && blame.package === undefined) || stopsWorkingBy(code, target)) return false;
  if (isNodeCode(code)) return true;
  // A tool also logs its progress with `console.error`, as in "created dist/out.js", and that is no warning.
  const isAboutProjectFile = (name !== 'ConsoleError' || /warn/i.test(message)) && namesProjectFile(entry, root);
  return !(isAboutProjectFile || /deprecat/i.test(message.split('\n', 1)[0] ?? '') || COMMAND.test(message));
}

/**
 * Whether the message names a file of the project. The masked message has relative paths, even in a report from another
 * machine.
 */
function namesProjectFile({ message = '', stableMessage = '' }: Entry, root: string): boolean {
  const words = withoutPositions(`${relativeToRoot(root)(message)} ${stableMessage}`).split(/[\s"'`()[\],;:]/);
  return words.some((word) => {
    // A full stop may end the sentence.
    const path = resolve(root, word.endsWith('.') ? word.slice(0, -1) : word);
    const isOwn = word.includes('.') && isInside(path, root) && packageOf(path, root) === undefined;
    return isOwn && attempt(`look at ${path}`, () => statSync(path).isFile()) === true;
  });
}
