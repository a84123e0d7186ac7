// Finds deprecated imports in ES modules. Importing a removed name fails at link time, even if the name is never used.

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
import { foldersUpward } from '../../base/runtime/root.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import { clip } from '../../base/text/clip.js';
import { inForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import { printWaitingAtExit } from '../deliver/to-node.js';
import { hookImports } from '../hooks/built-in-loads.js';
import type { Undo } from '../hooks/patch.js';
import { type RowProbe, reportAt } from './probe-hits.js';

/** Reports each import of a deprecated built-in module, and of an export that the target version no longer has. */
export function watchImports(probes: readonly RowProbe[], target = 0): Undo {
  /** The deprecations by module and then by export name. The empty name stands for the module itself. */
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
      // The importing file has no static import of it. It is a dynamic import, or a tool such as Vitest imports it on
      // behalf of the project.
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
  const onImport = (file: string, module?: string): void => {
    if (module === undefined) printWaitingAtExit();
    recovering(() => report(file, module), undefined);
  };
  // Reading each module as it loads keeps V8's debugger on, so that is done only when a forecast depends on it.
  return hookImports(new Set(rows.keys()), onImport, target > 0 ? 'on load' : 'at exit');
}

/**
 * A file's static imports of these built-in modules. A `#subpath` specifier is replaced by the module that it maps to.
 */
function staticImportsOf(file: string, modules: readonly string[]): Import[] {
  const source = codeOf(file);
  // To save time, the file is tokenised only up to the last mention of such a module. A mention after `(` is a call.
  const mention = new RegExp(`(?<!\\()['"](?:#|(?:node:)?(?:${modules.join('|')})['"])`, 'g');
  const last = [...source.matchAll(mention)].at(-1);
  return (last === undefined ? [] : importsIn(source, file, last.index))
    .filter(({ isStatic }) => isStatic)
    .map((each) => (each.specifier[0] === '#' ? { ...each, specifier: builtInBehind(each.specifier, file) } : each))
    .filter(({ specifier }) => modules.includes(specifier));
}

/** The source of a module. If its file does not exist, V8 is asked for it. If that fails too, the run is incomplete. */
function codeOf(file: string): string {
  const text = attempt(`read ${file}`, () => withRealFs(() => readFileSync(file, 'utf8')));
  const scripts = text === undefined ? loadedScripts() : [];
  if (scripts === undefined)
    inForce.collector?.miss(
      `The imports of ${clip(file, 200)} could not be read. Keep that file until the process ends.`,
    );
  return text ?? [...(scripts ?? [])].find(([url]) => toPath(url) === file)?.[1].code() ?? '';
}

/** Resolves a specifier such as `#util` through the `imports` field of the nearest package.json. */
function builtInBehind(specifier: string, file: string): string {
  let target = foldersUpward(dirname(file)).map(manifestIn).find(Boolean)?.imports[specifier];
  while (typeof target === 'object' && target !== null)
    target = Object.entries(target).find(([key]) => ['0', 'node', 'import', 'default'].includes(key))?.[1];
  return String(target).replace(/^node:/, '');
}
