/** Literal text, or a run of characters that each pass `allows`, of which one has to pass `needs`. */
export type PatternPart = string | { readonly allows: RegExp; readonly needs?: RegExp };

/** Whether the parts, in order, make up the whole text. Unlike an expression, it cannot be made to backtrack for ever. */
export function matchesPattern(parts: readonly PatternPart[], text: string): boolean {
  if (typeof parts[0] === 'string' && !text.startsWith(parts[0])) return false;
  let positions = new Set([0]);
  for (const part of parts) {
    const next = new Set<number>();
    for (const start of positions) {
      if (typeof part === 'string') {
        if (text.startsWith(part, start)) next.add(start + part.length);
        continue;
      }
      let isEnough = part.needs === undefined;
      for (let end = start; !next.has(end); end++) {
        if (isEnough) next.add(end);
        if (end === text.length || !part.allows.test(text.charAt(end))) break;
        isEnough ||= part.needs?.test(text.charAt(end)) === true;
      }
    }
    if (next.size === 0) return false;
    positions = next;
  }
  return positions.has(text.length);
}
