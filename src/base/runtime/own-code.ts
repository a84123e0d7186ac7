// Inside someone else's bundle, tswarn's code has no file of its own. It is what lies between these two functions: the
// core imports this file first, and defines the other last.

/** Calls its argument, and so shows on the stack where it is. */
type Landmark = (probe: () => void) => void;

export const landmarks: { first: Landmark; last?: Landmark } = { first: (probe) => probe() };
