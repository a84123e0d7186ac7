import { fromRoot } from '../../base/packages/paths.js';
import { projectRoot } from '../../base/runtime/root.js';
import { lineLabel } from '../../base/text/line.js';
import { printable } from '../../base/text/printable.js';
import type { Kind } from './kind.js';
import type { Place } from './place.js';

const MAX_MESSAGE_LENGTH = 300;

/** Formats a warning as in `src/api.js:4: UserWarning: api v1`. */
export function describeWarning({ kind, message }: { kind: Kind; message: string }, place: Place | undefined): string {
  const text = message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH)}…` : message;
  return printable(`${place === undefined ? '' : `${describePlace(place)}: `}${kind}: ${text}`);
}

/** Formats a place as in `src/api.js:4`. */
export function describePlace({ filename, lineno }: Place): string {
  return lineLabel({ filename: fromRoot(filename, projectRoot()), lineno });
}
