/** A place in a source file. */
export interface Place {
  /** An absolute path, after source maps. */
  readonly filename: string;
  /** Counts from 1. It is 0 in the rare case that a coverage tool or a compiler has made it impossible to tell. */
  readonly lineno: number;
  /** Counts from 1. */
  readonly column: number;
  /** The npm package that holds the file. Undefined for the project's own code. */
  readonly package: string | undefined;
}

/** What a `Warning` tells of where it came from. @internal */
export interface Whereabouts {
  readonly site: Place | undefined;
  readonly blame: Place | undefined;
  readonly caller: Place | undefined;
  readonly via: readonly string[] | undefined;
  readonly raiser: { readonly name: string } | undefined;
  /** The source text at the site. */
  readonly line: string | undefined;
}

/** Kept beside the warnings rather than on them, so that a frozen one has an origin too. @internal */
export const origins = new WeakMap<Error, Whereabouts>();
