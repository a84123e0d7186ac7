import type { Frame } from './stack/frames.js';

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

/** The part of a warning's origin that the getters of `Warning` expose. @internal */
export interface OriginFacts {
  readonly site: Place | undefined;
  readonly blame: Place | undefined;
  readonly caller: Place | undefined;
  readonly via: readonly string[] | undefined;
  readonly emittingPackage: { readonly name: string } | undefined;
  /** The source text at the site. */
  readonly line: string | undefined;
}

/** A WeakMap rather than a property, so that a frozen warning can have an origin too. @internal */
export const origins = new WeakMap<Error, OriginFacts>();

/** The React or Vue component that a warning is about. @internal */
export interface Component {
  /** The component's name, which distinguishes warnings with the same text. */
  readonly name: string | undefined;
  /** The component's line, or `'caller'` to use the project's nearest line on the stack. */
  readonly blame: Frame | 'caller' | undefined;
}
