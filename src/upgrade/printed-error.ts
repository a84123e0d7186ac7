// Parses one error as Node or a test runner printed it.

import { detachString } from '../base/text/clip.js';
import { FRAME_LINE } from '../core/warning/stack/stack-text.js';

export interface PrintedError {
  /** `logged` means that it was only printed, and may have been handled. */
  readonly kind: 'crash' | 'test' | 'logged';
  /** The error, followed by its causes. */
  readonly parts: readonly ErrorPart[];
  /** `file:line`, as Node puts it above an uncaught error. */
  readonly header?: string | undefined;
  /** The file that asked for a module which is missing. */
  readonly requirer?: string | undefined;
  /** Set for a native addon built for another Node: its file or directory, or `''` if the error names none. */
  readonly addon?: string | undefined;
  /** The names of the tests that failed with this error. */
  readonly tests: readonly string[];
}

export interface ErrorPart {
  message: string;
  /** Each frame is a function and a location, or just a location, and ends in `:line:column`. */
  readonly frames: string[];
}

const MAX_MESSAGE_LENGTH = 300;
const MAX_FRAMES = 40;

export const ERROR_LINE =
  /^\s*(?:Uncaught |Caused by: |Cause: |\[cause\]: |(?:actual|cause|error): )?\[?((?:[A-Z]\w*)?(?:Error|Exception)(?: \[\w+\])?(?::.*|$))/;
export const HEADER_LINE = /^(?:file:\/\/|\/|[A-Za-z]:\\|node:)[^\0]*:\d+$/;
/** Matches a line of a runner's code frame. */
const QUOTED_SOURCE = /^\s*(?:(?:> *)?\d+ ?\||\||\^+$)/;
const REQUIRER = /Require stack:\s+- (.+)|imported from (.+)|Cannot find module '[^'\n]+' from '(.+)'/;
const ADDON = /NODE_MODULE_VERSION|No native build was found|Could not locate the bindings file|did not self-register/;

/** Returns undefined if the lines contain no error, as for a suite whose tests report their own. */
export function parsePrintedError(
  kind: PrintedError['kind'],
  lines: readonly string[],
  tests: readonly string[],
): PrintedError | undefined {
  const parts: ErrorPart[] = [];
  let header: string | undefined;
  let caretAt = -1;
  for (const [index, line] of lines.entries()) {
    const part = parts.at(-1);
    const frame = FRAME_LINE.exec(line)?.[1];
    const message = ERROR_LINE.exec(line)?.[1];
    if (frame !== undefined) {
      if (part !== undefined && part.frames.length < MAX_FRAMES) part.frames.push(frame);
    } else if (HEADER_LINE.test(line) && !part?.frames.length) {
      // A header is followed by a line of source and a line of carets, which are skipped. If a frame comes in place of
      // the carets, there was no source, and the line after the header is the message.
      if (header !== undefined) parts.length = 0;
      [header, caretAt] = [header ?? line, index + (FRAME_LINE.test(lines[index + 2] ?? '') ? 1 : 2)];
    } else if (index < caretAt || line.trim() === '' || QUOTED_SOURCE.test(line)) continue;
    else if (message !== undefined || part === undefined) parts.push({ message: message ?? line.trim(), frames: [] });
    else if (part.frames.length === 0 && /:$|^expect\(/.test(part.message)) part.message += ` ${line.trim()}`;
  }
  if (parts.length === 0) return undefined;

  const text = lines.slice(Math.max(0, caretAt)).join('\n');
  for (const part of parts) part.message = detachString(part.message.slice(0, MAX_MESSAGE_LENGTH));
  const requirer = REQUIRER.exec(text)?.slice(1).find(Boolean);
  const addon = ADDON.test(text)
    ? (/'([^'\n]+\.node)'|loaded from: (.+)/.exec(text)?.slice(1).find(Boolean) ?? '')
    : undefined;
  return { kind, parts, header, requirer, addon, tests };
}
