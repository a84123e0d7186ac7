// One error as Node or a test runner has printed it, taken apart.
import { detachString } from '../base/text/clip.js';

export interface PrintedError {
  /** `logged` is one that may well have been handled. */
  readonly kind: 'crash' | 'test' | 'logged';
  /** The error, and then those that it wraps. */
  readonly parts: readonly ErrorPart[];
  /** `file:line`, as Node puts it above an uncaught error. */
  readonly header?: string | undefined;
  /** The file that asked for a module which is missing. */
  readonly requirer?: string | undefined;
  /** Set for a native addon that does not fit this Node: its file or folder, where the error names it. */
  readonly addon?: string | undefined;
  readonly tests: readonly string[];
}

export interface ErrorPart {
  message: string;
  /** Each is a function and a place, or just a place, which ends in `:line:column`. */
  readonly frames: string[];
}

const MAX_MESSAGE_LENGTH = 300;
const MAX_FRAMES = 40;

export const ERROR_LINE =
  /^\s*(?:Uncaught |Caused by: |Cause: |\[cause\]: |(?:actual|cause|error): )?\[?((?:[A-Z]\w*)?(?:Error|Exception)(?: \[\w+\])?(?::.*|$))/;
export const HEADER_LINE = /^(?:file:\/\/|\/|[A-Za-z]:\\|node:)[^\0]*:\d+$/;
export const FRAME_LINE = /^\s*(?:at|❯|›) (.*:\d+:\d+\)?)(?: \{|,)?$/;
/** A line of the source that a runner quotes, with its marks. */
const QUOTED_SOURCE = /^\s*(?:>? *\d+ ?\||\||\^+$)/;
const REQUIRER = /Require stack:\s+- (.+)|imported from (.+)|Cannot find module '.+' from '(.+)'/;
const ADDON = /NODE_MODULE_VERSION|No native build was found|Could not locate the bindings file|did not self-register/;

/** Undefined if these lines hold no error after all, as those of a suite whose tests have their own. */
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
      // The next line is the source, whatever it looks like, unless a stack follows it.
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
