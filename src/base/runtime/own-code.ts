// Inside someone else's bundle, tswarn's code has no file of its own. So the build puts a function at the start and at
// the end of each part of the core, and tswarn's code is what lies between such a pair.

/** Calls its argument, and so shows on the stack where it is. */
export type Landmark = (probe: () => void) => void;

export const landmarks: [first: Landmark, last: Landmark][] = [];
