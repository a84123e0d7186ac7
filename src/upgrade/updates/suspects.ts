// A failure whose stack names no package may still be one's doing.

import { resolve } from 'node:path';
import { packagesImportedBy } from '../../base/packages/importers.js';
import { packageOfScript } from '../../base/packages/tool.js';
import { fileOfTitle } from '../../run/report/entry.js';
import type { Failure } from '../../run/report/upgrade-outcome.js';
import type { Observation } from '../observe.js';

const MAX_FILES = 50;
const MAX_SUSPECTS = 12;

/** The packages of the tools that ran the command, and then those that the failing files load, nearest first. */
export function suspectsOf({ blame, caller, tests = [] }: Failure, { processes }: Observation, root: string): string[] {
  const tools = processes.flatMap(({ script, isLauncher }) =>
    isLauncher ? [] : (packageOfScript(script)?.name ?? []),
  );
  const named = [blame?.filename, caller?.filename, ...tests.map(fileOfTitle)];
  const files = named.flatMap((file) => (file === undefined ? [] : resolve(root, file)));
  return [...new Set([...tools, ...packagesImportedBy(files, MAX_FILES)])].slice(0, MAX_SUSPECTS);
}
