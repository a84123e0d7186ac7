export interface Location {
  readonly name: string;
  readonly line: number;
  readonly column: number;
}

/** The locations in a formatted stack. Frames of `eval` and native code have none and are left out. */
export function parseStack(stack: string): Location[] {
  return stack.split('\n').flatMap((text) => {
    const frame = text.length > 5000 ? null : /^\s+at (?:async )?(.*):(\d+):(\d+)(\)?)$/.exec(text);
    if (frame === null) return [];
    const [, head = '', line, column, parenthesis] = frame;
    // `name (path`. Both may hold parentheses, but a path seldom comes before the first.
    const name = parenthesis ? head.slice(head.indexOf(' (') + 2) : head;
    if (name.startsWith('eval at ') || name === '<anonymous>') return [];
    return [{ name, line: Number(line), column: Number(column) }];
  });
}
