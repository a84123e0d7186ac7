/** The versions of Node that the table of deprecations was measured on. */
export const MAJORS: readonly number[] = [20, 22, 24, 26];

export const NEWEST_MAJOR = MAJORS.at(-1) as number;
