// An ES module fails as it is linked if it imports a name that is gone, even one that it never uses.
import { recovering } from '../deliver/faults.js';
import { printWaitingAtExit } from '../deliver/to-node.js';
import { type Deprecation, stateOn } from '../deprecations/deprecation.js';
import { hookImports } from '../hooks/built-in-loads.js';
import type { Undo } from '../hooks/patch.js';
import { findImport, importIn } from '../packages/importers.js';
import { staticImportsOf } from '../packages/static-imports.js';
import { type RowProbe, reportAt } from './row-findings.js';

/** Reports each import of a deprecated built-in module, and of an export that is gone by the target. */
export function watchImports(probes: readonly RowProbe[], target = 0): Undo {
  /** By `module name`, with an empty name for the module itself. */
  const rows = new Map<string, Deprecation>();
  for (const [probe, row] of probes) {
    if (probe.type === 'load') for (const module of probe.modules) rows.set(`${module} `, row);
    else if ((probe.type === 'call' || probe.type === 'import') && stateOn(row, target) === 'gone')
      rows.set(`${probe.module} ${probe.path}`, row);
  }
  const modules = new Set([...rows.keys()].map((key) => key.split(' ', 1)[0] as string));

  const report = (file: string, seen?: string): void => {
    const imports = staticImportsOf(file).filter(({ module }) => module === (seen ?? module));
    const ofModule = rows.get(`${seen} `);
    if (seen !== undefined && ofModule !== undefined && imports.length === 0) {
      // A file that does not name it, such as Vitest's, imports it for the project.
      const { filename = file, lineno = 1 } = importIn(file, seen) ?? findImport(seen) ?? {};
      reportAt(ofModule, { name: filename, line: lineno, column: 1 }, seen);
    }
    for (const { module, name, line } of imports) {
      const row = rows.get(`${module} ${name}`);
      if (row !== undefined) reportAt(row, { name: file, line, column: 1 }, name || module);
    }
  };
  return hookImports(modules, (file, module) => {
    if (module === undefined) printWaitingAtExit();
    recovering(() => report(file, module), undefined);
  });
}
