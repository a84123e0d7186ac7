const MAX_REMEMBERED = 5000;

/** A function of one text that works each answer out once, within a bound. To start afresh, clear `known`. */
export function memoize<Value>(
  compute: (key: string) => Value,
  known = new Map<string, Value>(),
): (key: string) => Value {
  return (key) => {
    if (known.has(key)) return known.get(key) as Value;
    const value = compute(key);
    if (known.size >= MAX_REMEMBERED) known.clear();
    known.set(key, value);
    return value;
  };
}

/** Remembers only the answer for the latest text, for texts that are too long to keep many of. */
export function memoizeLast<Value>(compute: (key: string) => Value): (key: string) => Value {
  let last: { key: string; value: Value } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, value: compute(key) };
    return last.value;
  };
}

/** A value that is worked out when it is first asked for. */
export function lazy<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}
