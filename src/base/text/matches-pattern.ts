/** Literal text, or a run of characters that all match `allows`, and of which at least one matches `needs`. */
export type PatternPart = string | Run;

interface Run {
  readonly allows: RegExp;
  readonly needs?: RegExp;
}

/** Whether the parts, in order, make up the whole text. It reads the text once for each part, and never backtracks. */
export function matchesPattern(parts: readonly PatternPart[], text: string): boolean {
  // Every position at which the parts so far can end, in ascending order.
  let positions = [0];
  for (const part of parts) {
    positions =
      typeof part === 'string'
        ? positions.filter((start) => text.startsWith(part, start)).map((start) => start + part.length)
        : endsOfRun(part, text, positions);
    if (positions.length === 0) return false;
  }
  return positions.at(-1) === text.length;
}

function endsOfRun({ allows, needs }: Run, text: string, starts: readonly number[]): number[] {
  const ends: number[] = [];
  let end = -1;
  for (const start of starts) {
    // A start inside the previous run can reach no position that the previous run did not.
    if (start <= end) continue;
    let isEnough = needs === undefined;
    for (end = start; ; end++) {
      if (isEnough) ends.push(end);
      if (end === text.length || !allows.test(text.charAt(end))) break;
      isEnough ||= needs?.test(text.charAt(end)) === true;
    }
  }
  return ends;
}
