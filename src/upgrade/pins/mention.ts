/**
 * A line index, from 0, with the Node versions or ranges on that line. It is a pin unless one of them allows the
 * target.
 */
export type Mention = readonly [index: number, versions: readonly string[]];
