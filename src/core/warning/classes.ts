import { origins, type Place } from './place.js';

/** `Warning` or a class that extends it. */
export type WarningClass<W extends Warning = Warning> = new (...args: never[]) => W;

/** A class, which covers its subclasses, a type name such as `'FastifyWarning'`, or a code such as `'DEP0005'`. */
export type Category = WarningClass | string;

/**
 * The base of every warning, and the class of those that Node emits without a type.
 *
 * @example
 * class LegacyApiWarning extends DeprecationWarning {}
 * warn('connect() is going away', LegacyApiWarning);
 */
export class Warning extends Error {
  /** Its code, such as `'DEP0005'`, if it has one. */
  declare code?: string;
  /** More text, which Node prints below the message. */
  declare detail?: string;
  /** The namespace of a depd notice. */
  declare namespace?: string;
  /** Its class. */
  declare readonly category: WarningClass;
  /** The file of the site: the first frame outside Node, tswarn and emit helpers. */
  declare readonly filename: string | undefined;
  /** The line of the site, counted from 1. */
  declare readonly lineno: number | undefined;
  /** The column of the site, counted from 1. */
  declare readonly column: number | undefined;
  /** The source text at the site, trimmed. The file is read on each access. */
  declare readonly line: string | undefined;
  /** The npm package that emitted it. Undefined for the project's own code. */
  declare readonly package: string | undefined;
  /** The line to change. */
  declare readonly blame: Place | undefined;
  /** The nearest line of the project's own code that led to it. */
  declare readonly caller: Omit<Place, 'package'> | undefined;
  /** When the blame is in a package: the packages from the project's direct dependency down to that one. */
  declare readonly via: string[] | undefined;

  /**
   * Creates a warning without emitting it. Pass it to `warn()` for that.
   *
   * @param message The text. Defaults to an empty string.
   * @param options The code, the detail and the cause. Each defaults to none.
   */
  constructor(
    message?: string,
    options?: {
      /** A code for rules and assertions to select it by. */
      code?: string | undefined;
      /** More text, which is printed below the message. */
      detail?: string | undefined;
      /** The error or value that led to it. */
      cause?: unknown;
    },
  ) {
    super(message, options);
    if (options?.code !== undefined) this.code = options.code;
    if (options?.detail !== undefined) this.detail = options.detail;
  }
}

const DERIVED: Record<string, (warning: Warning) => unknown> = {
  name: (warning) => warning.constructor.name,
  category: (warning) => warning.constructor,
  filename: (warning) => origins.get(warning)?.site?.filename,
  lineno: (warning) => origins.get(warning)?.site?.lineno,
  column: (warning) => origins.get(warning)?.site?.column,
  line: (warning) => origins.get(warning)?.line,
  package: (warning) => origins.get(warning)?.emittingPackage?.name,
  via: (warning) => origins.get(warning)?.via?.slice(),
  caller: (warning) => {
    const caller = origins.get(warning)?.caller;
    return caller && { filename: caller.filename, lineno: caller.lineno, column: caller.column };
  },
  blame: (warning) => {
    const blame = origins.get(warning)?.blame;
    return blame && { filename: blame.filename, lineno: blame.lineno, column: blame.column, package: blame.package };
  },
};

for (const [key, derive] of Object.entries(DERIVED)) {
  Object.defineProperty(Warning.prototype, key, {
    configurable: true,
    get(this: Warning): unknown {
      return derive(this);
    },
    // A subclass may want one of these names for a field of its own.
    set(this: Warning, value: unknown): void {
      Object.defineProperty(this, key, { value, configurable: true, enumerable: true, writable: true });
    },
  });
}

/** The default class of `warn()`. */
export class UserWarning extends Warning {}
/** A feature that will be removed. */
export class DeprecationWarning extends Warning {}
/** A feature that will be deprecated. From `warn()`, it is hidden until something asks for it. */
export class PendingDeprecationWarning extends Warning {}
/** Behaviour that will change. */
export class FutureWarning extends Warning {}
/** A feature that is not stable yet. */
export class ExperimentalWarning extends Warning {}
/** A use or a setting that weakens security. */
export class SecurityWarning extends Warning {}
/** An option or a feature that has no effect here. */
export class UnsupportedWarning extends Warning {}

/** A resource that seems to leak. */
export class ResourceWarning extends Warning {}
/** More listeners than the emitter's limit. */
export class MaxListenersExceededWarning extends ResourceWarning {
  /** The emitter that has too many listeners. */
  declare readonly emitter?: unknown;
  /** The name of the event. */
  declare readonly type?: string | symbol;
  /** The number of listeners when Node warned. */
  declare readonly count?: number;
}
/** Performance entries that nobody clears. */
export class MaxPerformanceEntryBufferExceededWarning extends ResourceWarning {}

/** Dubious behaviour at run time. */
export class RuntimeWarning extends Warning {}
/** A timer delay that does not fit into 32 bits. */
export class TimeoutOverflowWarning extends RuntimeWarning {}
/** A timer delay that is not a number. */
export class TimeoutNaNWarning extends RuntimeWarning {}
/** A timer delay below zero. */
export class TimeoutNegativeWarning extends RuntimeWarning {}
/** A timestamp that loses precision. */
export class TimestampPrecisionWarning extends RuntimeWarning {}
/** A rejection without a handler, under `--unhandled-rejections=warn`. */
export class UnhandledPromiseRejectionWarning extends RuntimeWarning {}
/** A rejection that got its handler after it was reported. */
export class PromiseRejectionHandledWarning extends RuntimeWarning {}
/** A null listener passed to `addEventListener`. */
export class AddEventListenerArgumentTypeWarning extends RuntimeWarning {}
/** A handle that the other process never received. */
export class SentHandleNotReceivedWarning extends RuntimeWarning {}

/** A call of `console.warn`, when the `console` setting is on. */
export class ConsoleWarning extends Warning {}
/** A call of `console.error`. */
export class ConsoleError extends ConsoleWarning {}

/** A notice from tswarn itself. Only a rule that names this class affects it. */
export class TswarnWarning extends Warning {}
