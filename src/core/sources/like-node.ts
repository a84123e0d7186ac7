import { handToListeners, handToNode } from '../deliver/to-node.js';
import type { Source } from '../warning/source.js';

/** What a source starts from whose warnings go on as those of `process.emitWarning` do. */
export const LIKE_NODE: Source = {
  flags: { coverSubclasses: false, throwDeprecation: true },
  mayThrow: true,
  isForeign: false,
  defaultAction: () => 'always',
  print: handToNode,
  tellListeners: handToListeners,
};
