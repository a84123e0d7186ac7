import { handToListeners, handToNode } from '../deliver/to-node.js';
import type { Source } from '../warning/source.js';

/** The defaults for a source whose warnings are printed and emitted like those of `process.emitWarning`. */
export const LIKE_NODE: Source = {
  flags: { coverSubclasses: false, throwDeprecation: true },
  mayThrow: true,
  isForeign: false,
  defaultAction: () => 'always',
  print: handToNode,
  notifyListeners: handToListeners,
};
