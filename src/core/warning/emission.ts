import { types } from 'node:util';
import type { OwningPackage } from '../../base/packages/owning-package.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { wrapperFileOf } from '../../base/runtime/wrapper-files.js';
import { Origin } from './blame/origin.js';
import { findSite, type Stacklevel } from './blame/site.js';
import { Warning } from './classes.js';
import { copyFields, readField } from './error-fields.js';
import { type Kind, kindOfError } from './kind.js';
import type { AuditShare } from './outcome.js';
import type { Component } from './place.js';
import { origins, type Place } from './place.js';
import type { Source } from './source.js';
import { type Frame, liveFrames, writtenFrames } from './stack/frames.js';
import { captureProgramStack, withoutOwnFrames } from './stack/trim-stack.js';
import { framesOutside, hasNoWrapper, WRAPPER_DEPTH, wrapperFor } from './stack/wrappers.js';

/** The parts that only some emissions have. */
export interface EmissionOptions {
  /** The emitted error, if the warning was not emitted as text. */
  readonly error?: Error;
  readonly detail?: string | undefined;
  /** The stack starts at the caller of this function. */
  readonly ctor?: Callable | undefined;
  readonly stacklevel?: Stacklevel;
  /** The file that created the depd wrapper. */
  readonly wrapperFile?: string | undefined;
  /** The text that identifies the warning in summaries and baselines, in place of its message. */
  readonly identityText?: string | undefined;
  /** The argument that has the actual problem, if `identityText` is a format string that is only a heading. */
  readonly complaint?: string | undefined;
  /** Finds the React or Vue component that the warning is about. */
  readonly componentOf?: ((emittingPackage: OwningPackage | undefined) => Component | undefined) | undefined;
  /** A spy or other patch on top of tswarn's hook, which the emitter may have called instead. */
  readonly wrapper?: Callable | undefined;
  /** The function that was called, if its deprecation code covers several. */
  readonly api?: string | undefined;
  /** The built-in module whose loading the warning is about. */
  readonly builtIn?: string | undefined;
  /** The stack, for an emission that has none of its own. */
  readonly frames?: readonly Frame[] | undefined;
  /** The `process` object whose listeners get the warning. In a test sandbox that is a copy. */
  readonly emitter?: NodeJS.Process;
}

// Capturing a stack costs time for each frame, so a depth is tried only if the previous one was not enough.
const DEPTHS = [1, 6, 24, 200];
const NONE: EmissionOptions = {};

/**
 * One warning while tswarn handles it. Its kind and text are known at once. Anything that needs a stack or an `Error`
 * is computed on first use, which must happen while the emitting call is still running.
 */
export class Emission {
  /** Whether other patches on `process.emit` have already seen the warning, so that delivery must bypass them. */
  hasPassedPatches = false;
  auditShare: AuditShare | undefined;
  #origin: Origin | undefined;
  #warning: Warning | undefined;
  #wrapper: Callable | false | undefined;

  constructor(
    readonly source: Source,
    readonly kind: Kind,
    readonly message: string,
    /** The function of tswarn that the emitter called. Undefined if the emitting call has already returned. */
    readonly callee: Callable | undefined,
    readonly options: EmissionOptions = NONE,
  ) {}

  static ofError(source: Source, error: Error, callee: Callable | undefined, options?: EmissionOptions): Emission {
    const all = { detail: readField(error, 'detail'), ...options, error };
    return new Emission(source, kindOfError(error), readField(error, 'message') ?? '', callee, all);
  }

  /** The site alone, which takes fewer frames than the blame. */
  get site(): Place | undefined {
    const { ctor, stacklevel = 1 } = this.options;
    if (this.#origin === undefined && stacklevel !== 'caller') {
      const frames = this.#frames(ctor, stacklevel);
      if (frames.length === stacklevel && hasNoWrapper(frames)) return frames.at(-1);
    }
    return this.origin.site;
  }

  get origin(): Origin {
    this.#origin ??= this.#findLiveOrigin() ?? this.#originFrom(this.#writtenFrames(), undefined);
    return this.#origin;
  }

  /** The origin, if something has needed it already. */
  get knownOrigin(): Origin | undefined {
    return this.#origin;
  }

  /** Whether any user code is on the stack, which an `error` rule could throw into. */
  get hasCaller(): boolean {
    return DEPTHS.some((depth) => findSite(this.#frames(undefined, depth), 1) !== undefined);
  }

  get warning(): Warning {
    if (this.#warning === undefined) {
      const { error } = this.options;
      this.#warning = error instanceof Warning ? error : this.#createWarning();
      origins.set(this.#warning, this.origin);
    }
    return this.#warning;
  }

  #createWarning(): Warning {
    const { error, detail, ctor } = this.options;
    // Runs the constructor of `Warning` itself, because a subclass's constructor may expect other arguments.
    const options = { code: this.kind.code, detail };
    const warning: Warning = Reflect.construct(Warning, [this.message, options], this.kind.category);
    if (error === undefined) captureProgramStack(warning, ctor ?? this.callee);
    else {
      copyFields(error, warning);
      warning.stack = withoutOwnFrames(error);
    }
    return warning;
  }

  #findLiveOrigin(): Origin | undefined {
    const { ctor } = this.options;
    let origin: Origin | undefined;
    for (const depth of DEPTHS) {
      const frames = this.#frames(ctor, depth);
      origin = this.#originFrom(frames, ctor === undefined ? frames : this.#frames(undefined, depth));
      if (origin.facts.isFinal || frames.length < depth) break;
    }
    // Without a site on the live stack, the error's own stack is better. For a rejection that is handled late, it shows
    // the handler.
    return !origin?.isSiteOnStack && this.#writtenFrames().some(({ role }) => role === 'user') ? undefined : origin;
  }

  /**
   * `top` is the top of the live stack. If it is undefined, `frames` come from the stack that the error was created
   * with.
   */
  #originFrom(frames: readonly Frame[], top: readonly Frame[] | undefined): Origin {
    const { kind, message } = this;
    const { stacklevel = 1, wrapperFile = wrapperFileOf(message, kind.code), componentOf, builtIn } = this.options;
    const otherFrames = (): Frame[] => this.#writtenFrames();
    const wrapperFrames = this.#wrapper && this.callee ? liveFrames(this.callee, WRAPPER_DEPTH) : [];
    return new Origin({
      frames,
      top: top ?? frames,
      isLive: top !== undefined,
      wrapperFrames,
      stacklevel,
      wrapperFile,
      kind,
      message,
      builtIn,
      otherFrames,
      componentOf,
    });
  }

  #frames(ctor: Callable | undefined, depth: number): Frame[] {
    const { callee } = this;
    if (callee === undefined) return [...(this.options.frames ?? [])];
    this.#wrapper ??= this.options.wrapper ?? wrapperFor(this.kind.code) ?? false;
    const outside = this.#wrapper ? framesOutside(this.#wrapper, callee, depth) : [];
    if (outside.length > 0) return outside;

    const outermost = this.source.calledThrough?.();
    // `Error.captureStackTrace` can cut the stack at a plain function, but not at a proxy.
    const below = ctor ?? (outermost && outermost !== callee && !types.isProxy(outermost) ? outermost : callee);
    const frames = liveFrames(below, depth);
    return frames.length > 0 || below === callee ? frames : liveFrames(callee, depth);
  }

  #writtenFrames(): Frame[] {
    const stack = (this.options.error && readField(this.options.error, 'stack')) ?? '';
    // The message comes first, and may itself quote a stack.
    const messageStart = stack.indexOf(this.message);
    return writtenFrames(messageStart < 0 ? stack : stack.slice(messageStart + this.message.length));
  }
}
