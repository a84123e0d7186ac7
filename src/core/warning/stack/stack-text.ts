/** A point in a script, as V8 or a source map names it: by a path, a URL or a label. frames.ts makes a `Place` of it. */
export interface Location {
  readonly name: string;
  readonly line: number;
  readonly column: number;
  /** Set for what a source map gives when it has nothing for a line: the end of some line before it. */
  readonly isOfEarlierLine?: boolean;
}

/** The calls in a formatted stack. Frames of `eval` and native code have no location, and are left out. */
export function parseCalls(stack: string): { location: Location; functionName: string; isAsync: boolean }[] {
  return stack.split('\n').flatMap((text) => {
    const frame = text.length > 5000 ? null : /^\s+at (async )?(.*):(\d+):(\d+)(\)?)$/.exec(text);
    if (frame === null) return [];
    const [, async, head = '', line, column, parenthesis] = frame;
    // `name (path`. Both may hold parentheses, but a path seldom comes before the first.
    const split = parenthesis ? head.indexOf(' (') : -2;
    const name = head.slice(split + 2);
    if (name.startsWith('eval at ') || name === '<anonymous>') return [];
    const location = { name, line: Number(line), column: Number(column) };
    return [{ location, functionName: head.slice(0, Math.max(0, split)), isAsync: async !== undefined }];
  });
}
