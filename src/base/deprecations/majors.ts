/** The versions of Node that the table of deprecations was measured on. */
export const MAJORS: readonly number[] = [20, 21, 22, 23, 24, 25, 26];

export const NEWEST_MAJOR = Math.max(...MAJORS);

/** The major in a version as people write it: `26`, `v26`, `26.x` or `26.1.0`. */
export function majorOf(version: string): number | undefined {
  const major = /^v?(\d{1,3})(\.(\d+|x|\*)){0,2}$/i.exec(version.trim())?.[1];
  return major === undefined ? undefined : Number(major);
}
