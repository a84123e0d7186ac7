import type { Category, Warning } from '../warning/classes.js';

/**
 * What a rule does with a warning. `default` shows the first per text, class and line, `module` the first per
 * text, class and file, and `once` the first per text and class. `first` shows the first per class, code and
 * blamed line, whatever its text.
 */
export type Action = 'error' | 'ignore' | 'always' | 'all' | 'default' | 'module' | 'once' | 'first';

/** A rule, field by field. A field that is left out matches anything. */
export interface RuleObject {
  action: Action;
  /** Matched at the start of the text. A string counts both as a regular expression and as literal text. */
  message?: string | RegExp | undefined;
  category?: Category | undefined;
  code?: string | undefined;
  /** A package, a path or glob from the root, `/regex/`, `@app` or `@deps`. */
  module?: string | undefined;
  lineno?: number | undefined;
  /** Why the rule exists. `tswarn explain` shows it. */
  reason?: string | undefined;
  /** Narrows the rule further. */
  when?: ((warning: Warning) => boolean) | undefined;
}

/** `'action:message:category:module:lineno'`, or the same as an object. */
export type Rule = string | RuleObject;

/** @internal */
export type ModulePattern =
  | { readonly type: 'app' | 'deps' }
  | { readonly type: 'regex'; readonly regex: RegExp }
  /** `chart.js` could be a package or a file, so a pattern can be both. */
  | {
      readonly type: 'name';
      readonly package?: string;
      readonly path?: string;
      /** Whether `(shop)` in a glob is a folder's name, as well as a group. Only an `ignore` may match more than it says. */
      readonly hasNamesInParentheses?: boolean;
    };

/** The fields of a rule as they were typed, with their quotes and slashes. @internal */
export interface WrittenFields {
  readonly action: string;
  readonly message: string;
  readonly category: string;
  readonly module: string;
  readonly lineno: string;
  /** Whether a bare message is literal text alone, rather than an expression too. */
  readonly isLiteral: boolean;
}

/** A rule that has been checked. It is plain data, so the preload can parse without loading the matcher. @internal */
export interface ParsedRule {
  readonly action: Exclude<Action, 'all'>;
  /** Sticky expressions, of which one has to match. */
  readonly message: readonly RegExp[] | undefined;
  readonly category: Category | undefined;
  readonly code: string | undefined;
  readonly module: ModulePattern | undefined;
  readonly lineno: number;
  readonly when: ((warning: Warning) => boolean) | undefined;
  readonly reason: string | undefined;
  /** The rule as it was written, or as it would be written as a string. */
  readonly text: string;
  readonly written?: WrittenFields;
  /** Where it was written. */
  readonly source: string;
  /** Set on a rule of a run around this process: the root of that run, from which the rule's paths start. */
  readonly outerRoot?: string;
  /** Whether the process has such a rule in its own settings as well. */
  readonly isOwnToo?: boolean;
}
