// A failure whose stack names no package may still be one's doing.

import { resolve } from 'node:path';
import { packagesImportedBy } from '../../base/packages/importers.js';
import { packageOfScript } from '../../base/packages/tool.js';
import { readText } from '../../base/runtime/read-text.js';
import { exists } from '../../base/runtime/root.js';
import { fileOfTitle, TITLE_SEPARATOR } from '../../run/report/entry.js';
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
  const files = named.flatMap((file) => (file === undefined ? [] : resolve(root, file))).filter(exists);
  const imported = packagesImportedBy(files.length > 0 ? files : filesWith(tests, processes), MAX_FILES);
  return [...new Set([...tools, ...imported])].slice(0, MAX_SUSPECTS);
}

/** Where neither a stack nor a title names a file: the loaded ones that hold the test's name, or else all. */
function filesWith(tests: readonly string[], processes: Observation['processes']): string[] {
  const loaded = [...new Set(processes.flatMap(({ ownFiles = [] }) => ownFiles))];
  const name = tests[0]?.split(TITLE_SEPARATOR).at(-1);
  const holding = name === undefined ? [] : loaded.filter((file) => readText(file).includes(name));
  return (holding.length > 0 ? holding : loaded).slice(0, MAX_FILES);
}
