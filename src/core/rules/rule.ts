import type { Category, Warning } from '../warning/classes.js';

/**
 * What a rule does with a warning. `default` shows the first per text, class and line, `module` the first per
 * text, class and file, and `once` the first per text and class. `first` shows the first per class, code and
 * blamed line, whatever its text.
 */
export type Action = 'error' | 'ignore' | 'always' | 'all' | 'default' | 'module' | 'once' | 'first';

/** A rule, field by field. A field that is left out matches anything. */
export interface RuleObject {
  /** What to do with a matching warning. */
  action: Action;
  /** Matched at the start of the text. A string counts both as a regular expression and as literal text. */
  message?: string | RegExp | undefined;
  /** A class, which covers its subclasses, a type name or a code. */
  category?: Category | undefined;
  /** A code such as `'DEP0005'`, in which `*` stands for any characters. */
  code?: string | undefined;
  /** A package, a path or glob from the root, `/regex/`, `@app` or `@deps`. */
  module?: string | undefined;
  /** The line within `module`, counted from 1. */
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
      /** Whether `(shop)` in a glob also matches a directory of that name. This is set only for `ignore` rules. */
      readonly hasNamesInParentheses?: boolean;
    };

/** The fields of a rule as they were typed, with their quotes and slashes. @internal */
export interface WrittenFields {
  readonly action: string;
  readonly message: string;
  readonly category: string;
  readonly module: string;
  readonly lineno: string;
  /** Whether an unquoted message is only literal text, and not also a regular expression. */
  readonly isLiteral: boolean;
}

/** A validated rule. It is plain data, so the preload can parse rules without loading the matcher. @internal */
export interface ParsedRule {
  readonly action: Exclude<Action, 'all'>;
  /** Sticky regular expressions. At least one must match the message. */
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
  /** Where the rule was written, such as `TSWARN_FILTERS`. */
  readonly source: string;
  /** For a rule inherited from an enclosing run: that run's root, which the rule's paths are relative to. */
  readonly outerRoot?: string;
  /** For an inherited rule: whether this process also has it in its own settings. */
  readonly isOwnToo?: boolean;
}
