const MAX_REMEMBERED = 5000;

/**
 * Caches a function of one string. The cache is emptied when it is full. The caller can pass `known` to clear it too.
 */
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

/** Caches only the latest result, for keys that are too long to keep many of. */
export function memoizeLast<Value>(compute: (key: string) => Value): (key: string) => Value {
  let last: { key: string; value: Value } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, value: compute(key) };
    return last.value;
  };
}

/** Returns a function that computes the value on its first call. */
export function lazy<Value>(compute: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}
