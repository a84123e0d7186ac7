/** A line of a file. A `Place` is one that also has a column and a package. */
export interface Line {
  readonly filename: string;
  readonly lineno: number;
}

/** `src/api.js:4` */
export function lineLabel({ filename, lineno }: Line): string {
  return lineno === 0 ? `${filename} (line unknown)` : `${filename}:${lineno}`;
}
