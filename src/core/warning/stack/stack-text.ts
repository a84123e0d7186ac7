/**
 * A position in a script, named by a path, a URL or a label, as V8 or a source map gives it. frames.ts turns it into a
 * `Place`.
 */
export interface Location {
  readonly name: string;
  readonly line: number;
  readonly column: number;
  /** Set if the source map had no entry for the line, and returned the last entry of an earlier line. */
  readonly isOfEarlierLine?: boolean;
}

/**
 * A stack frame that has a location. The group is what follows `at`: a function and a place, or just a place. Vitest and
 * AVA print a sign instead of `at`, and `util.inspect` puts a brace or a comma after an error's last frame.
 */
export const FRAME_LINE = /^\s*(?:at|\u276f|\u203a) (.*:\d+:\d+\)?)(?: \{|,)?$/;
const CALL = /^(?:async )?(.*):(\d+):(\d+)(\)?)$/;
const MAX_FRAME_LENGTH = 5000;

/** Whether a line of an error's own `stack` is a frame, with a location or without. */
export function isFrameOfStack(line: string): boolean {
  return line.startsWith('    at ');
}

/** Takes the group of `FRAME_LINE` apart. `head` is the function and the path, with an opening parenthesis between them. */
export function parseCall(frame: string): { head: string; line: number; column: number; hasParentheses: boolean } {
  const [, head = '', line, column, parenthesis] = CALL.exec(frame) ?? [];
  return { head, line: Number(line), column: Number(column), hasParentheses: parenthesis === ')' };
}

/** The calls in a formatted stack. Frames of `eval` and native code have no location, and are left out. */
export function parseCalls(stack: string): { location: Location; functionName: string; isAsync: boolean }[] {
  return stack.split('\n').flatMap((text) => {
    const frame = text.length > MAX_FRAME_LENGTH ? undefined : FRAME_LINE.exec(text)?.[1];
    if (frame === undefined) return [];
    const { head, line, column, hasParentheses } = parseCall(frame);
    // `head` is `name (path`. Both parts may contain parentheses, but the first ` (` is nearly always the separator.
    const split = hasParentheses ? head.indexOf(' (') : -2;
    const name = head.slice(split + 2);
    if (name.startsWith('eval at ') || name === '<anonymous>') return [];
    const location = { name, line, column };
    return [{ location, functionName: head.slice(0, Math.max(0, split)), isAsync: frame.startsWith('async ') }];
  });
}
