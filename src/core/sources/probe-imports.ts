// An ES module fails as it is linked if it imports a name that is gone, even one that it never uses.

import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Deprecation, stateOn } from '../../base/deprecations/deprecation.js';
import { ALIASES } from '../../base/deprecations/probe.js';
import { findImport, importsOfName } from '../../base/packages/importers.js';
import { type Import, importsIn } from '../../base/packages/imports.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { toPath } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { loadedScripts } from '../../base/runtime/debugger.js';
import { withRealFs } from '../../base/runtime/real-fs.js';
import { foldersUpward } from '../../base/runtime/root.js';
import { clip } from '../../base/text/clip.js';
import { inForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import { printWaitingAtExit } from '../deliver/to-node.js';
import { hookImports } from '../hooks/built-in-loads.js';
import type { Undo } from '../hooks/patch.js';
import { type RowProbe, reportAt } from './row-sightings.js';

/** Reports each import of a deprecated built-in module, and of an export that is gone by the target. */
export function watchImports(probes: readonly RowProbe[], target = 0): Undo {
  /** By module, and then by name. The empty name is for the module itself. */
  const rows = new Map<string, Map<string, Deprecation>>();
  const add = (module: string, name: string, row: Deprecation): unknown =>
    rows.set(module, (rows.get(module) ?? new Map()).set(name, row));
  for (const [probe, row] of probes) {
    if (probe.type === 'load') for (const module of probe.modules) add(module, '', row);
    else if ((probe.type === 'call' || probe.type === 'import') && stateOn(row, target) === 'gone')
      for (const module of [probe.module, ...(ALIASES[probe.module] ?? [])]) add(module, probe.path, row);
  }

  const report = (file: string, seen?: string): void => {
    const imports = staticImportsOf(file, seen === undefined ? [...rows.keys()] : [seen]);
    const ofSeen = seen === undefined ? undefined : rows.get(seen)?.get('');
    if (seen !== undefined && ofSeen !== undefined && imports.length === 0) {
      // A file that does not name it, such as Vitest's, imports it for the project.
      const [own] = importsOfName(file, seen);
      const { filename = file, lineno = 1 } = own ? { lineno: own.lineno } : (findImport(seen) ?? {});
      reportAt(ofSeen, { name: filename, line: lineno, column: 1 }, seen);
    }
    for (const { specifier, lineno, names } of imports) {
      const ofModule = rows.get(specifier)?.get('');
      if (ofModule !== undefined) reportAt(ofModule, { name: file, line: lineno, column: 1 }, specifier);
      for (const { text, lineno: line } of names) {
        const row = text === '' ? undefined : rows.get(specifier)?.get(text);
        if (row !== undefined)
          reportAt(row, { name: file, line, column: 1 }, text, (asked = 0) => stateOn(row, asked) === 'gone');
      }
    }
  };
  return hookImports(new Set(rows.keys()), (file, module) => {
    if (module === undefined) printWaitingAtExit();
    recovering(() => report(file, module), undefined);
  });
}

/** Those of a file's static imports that lead to these built-in modules, each with the module as its specifier. */
function staticImportsOf(file: string, modules: readonly string[]): Import[] {
  const source = codeOf(file);
  // Most files name none of them, and the rest only near the top. One behind a parenthesis is no static import.
  const mention = new RegExp(`(?<!\\()['"](?:#|(?:node:)?(?:${modules.join('|')})['"])`, 'g');
  const last = [...source.matchAll(mention)].at(-1);
  return (last === undefined ? [] : importsIn(source, file, last.index))
    .filter(({ isStatic }) => isStatic)
    .map((each) => (each.specifier[0] === '#' ? { ...each, specifier: builtInBehind(each.specifier, file) } : each))
    .filter(({ specifier }) => modules.includes(specifier));
}

/** A module may have no file, or none any more. V8 still has its code, and where it cannot be asked the run is incomplete. */
function codeOf(file: string): string {
  const text = attempt(`read ${file}`, () => withRealFs(() => readFileSync(file, 'utf8')));
  const scripts = text === undefined ? loadedScripts() : [];
  if (scripts === undefined)
    inForce.collector?.miss(
      `The imports of ${clip(file, 200)} could not be read. Keep that file until the process ends.`,
    );
  return text ?? [...(scripts ?? [])].find(([url]) => toPath(url) === file)?.[1].code() ?? '';
}

/** Where the `imports` of the nearest manifest lead a specifier such as `#util`, under the conditions of an import on Node. */
function builtInBehind(specifier: string, file: string): string {
  let target = foldersUpward(dirname(file)).map(manifestIn).find(Boolean)?.imports[specifier];
  while (typeof target === 'object' && target !== null)
    target = Object.entries(target).find(([key]) => ['0', 'node', 'import', 'default'].includes(key))?.[1];
  return String(target).replace(/^node:/, '');
}
