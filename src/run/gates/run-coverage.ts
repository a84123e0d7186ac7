// A run on another Node, or with other sources, sees other warnings. An entry that it could not have seen must not be
// pruned.

import { isNodeCode } from '../../core/warning/kind.js';
import type { RunCoverage } from '../report/entry.js';
import type { Accepted } from './baseline-file.js';

/** The classes that Node raises without a code. */
const NODE_CLASSES =
  /^(Experimental|Security|Unsupported|Timeout|Timestamp|Max|Unhandled|PromiseRejection|AddEventListener|SentHandle)/;

const CLASS_OF_SOURCE: Record<string, string> = {
  'console.error': 'ConsoleError',
  everyCall: 'DeprecationWarning',
};

/** Describes how a run differs from the one that wrote the baseline. Undefined if it does not. */
export function describeDifference(written: RunCoverage, run: RunCoverage): string | undefined {
  const hasOtherNode = written.nodes.length > 0 && run.nodes.length > 0 && `${written.nodes}` !== `${run.nodes}`;
  const hasOtherSources = `${written.sources}` !== `${run.sources}` || written.target !== run.target;
  if (!hasOtherNode && !hasOtherSources) return undefined;
  const describe = ({ nodes, sources, target }: RunCoverage): string =>
    [
      hasOtherNode && `on Node ${nodes.join(', ')}`,
      hasOtherSources &&
        `with ${[...sources, ...(target ? [`targetNode ${target}`] : [])].join(', ') || 'no optional sources'}`,
    ]
      .filter(Boolean)
      .join(' ');
  return `was written ${describe(written)}, and this run was ${describe(run)}`;
}

export function couldHaveSeen(entry: Accepted, written: RunCoverage, run: RunCoverage): boolean {
  const { name, code = '', message = '' } = entry;
  const isNodes = isNodeCode(code) || code.startsWith('MODULE_');
  // A package's warning that depends on the version of Node usually mentions Node.
  const dependsOnNode = isNodes || NODE_CLASSES.test(name) || /node(?!_modules)/i.test(`${name} ${code} ${message}`);
  if (dependsOnNode && written.nodes.some((major) => !run.nodes.includes(major))) return false;
  if (isNodes && (written.target ?? 0) > (run.target ?? 0)) return false;
  return written.sources.every(
    (source) => run.sources.includes(source) || name !== (CLASS_OF_SOURCE[source] ?? 'ConsoleWarning'),
  );
}
