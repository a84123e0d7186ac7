import { idOf, type Plan, type Step } from './plan.js';

/** How a step missed: the findings stayed, or something else went wrong. */
export type Miss = 'too little' | 'too far';

/**
 * The order in which one dependency's updates are tried: the small ones, then the newest major. If that goes too far, the
 * majors in between are halved. An override comes last. A step is known by its text, so a new plan repeats none.
 */
export function nextStep({ small, majors, override }: Plan, misses: ReadonlyMap<string, Miss>): Step | undefined {
  const missOf = (step: Step | undefined): Miss | undefined => step && misses.get(idOf(step));
  const untried = small.find((step) => missOf(step) === undefined);
  if (untried !== undefined) return untried;

  for (
    let [low, high, at] = [0, majors.length - 1, majors.length - 1];
    low <= high;
    at = Math.floor((low + high) / 2)
  ) {
    const miss = missOf(majors[at]);
    if (miss === undefined) return majors[at];
    if (miss === 'too little') low = at + 1;
    else high = at - 1;
  }
  return missOf(override) === undefined ? override : undefined;
}
