const MAX_PACKAGES = 5000;

/**
 * Yields `first` and each package that can be reached from it, nearest first and each `folder` once. It is lazy, so a
 * caller that has found its package reads no more manifests.
 */
export function* breadthFirst<Package extends { readonly folder: string }>(
  first: Package,
  neighboursOf: (each: Package) => readonly Package[],
  limit = MAX_PACKAGES,
): Generator<Package, undefined> {
  const reached = new Map([[first.folder, first]]);
  for (const each of reached.values()) {
    yield each;
    for (const next of reached.size < limit ? neighboursOf(each) : [])
      if (!reached.has(next.folder)) reached.set(next.folder, next);
  }
}
