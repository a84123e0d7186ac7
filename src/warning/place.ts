/** A place in a source file. */
export interface Place {
  /** An absolute path, after source maps. */
  readonly filename: string;
  /** Counts from 1. */
  readonly lineno: number;
  /** Counts from 1. */
  readonly column: number;
  /** The npm package that holds the file. Undefined for the project's own code. */
  readonly package: string | undefined;
}

/** Where a warning came from. @internal */
export interface Origin {
  readonly site: Place | undefined;
  readonly blame: Place | undefined;
  /** The package that raised the warning, and a file inside it. */
  readonly package: string | undefined;
  readonly packageFile: string | undefined;
  /** Who will not emit this warning a second time, if anyone. */
  readonly onceBy: 'Node' | 'util.deprecate' | 'process-warning' | 'depd' | undefined;
}

/** Kept beside the warnings rather than on them, so that a frozen one has an origin too. @internal */
export const origins = new WeakMap<Error, Origin & { readLine(): string | undefined }>();
