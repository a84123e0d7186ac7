import { types } from 'node:util';
import type { Holder } from '../../base/packages/holder.js';
import { makerOf } from '../../base/runtime/makers.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { Origin } from './blame/origin.js';
import { findSite } from './blame/site.js';
import { Warning } from './classes.js';
import type { Component } from './component.js';
import { copyFields, readField } from './error-fields.js';
import { type Kind, kindOfError } from './kind.js';
import type { AuditShare } from './outcome.js';
import { origins, type Place } from './place.js';
import type { Source } from './source.js';
import { type Frame, liveFrames, writtenFrames } from './stack/frames.js';
import { framesOutside, hasNoWrapper, WRAPPER_DEPTH, wrapperFor } from './stack/wrappers.js';

/** What only some emissions have. */
export interface EmissionOptions {
  /** The error that was emitted, if it was one rather than text. */
  readonly error?: Error;
  readonly detail?: string | undefined;
  /** The stack starts at the caller of this function. */
  readonly ctor?: Callable | undefined;
  readonly stacklevel?: number;
  /** The file that made the depd wrapper. */
  readonly maker?: string | undefined;
  /** What it is known by, in place of its message. */
  readonly identityText?: string | undefined;
  /** The argument that says what is wrong, where `identityText` is a format that does not. */
  readonly complaint?: string | undefined;
  /** The component that it is about, if the raiser can tell. */
  readonly componentOf?: ((raiser: Holder | undefined) => Component | undefined) | undefined;
  /** Another's function that the emitter may have called in place of tswarn's hook. */
  readonly wrapper?: Callable | undefined;
  /** The built-in module that it is about the loading of. */
  readonly builtIn?: string | undefined;
  /** The stack, for an emission that has none of its own. */
  readonly frames?: readonly Frame[] | undefined;
  /** The `process` whose listeners it is for. In a test sandbox that is a copy. */
  readonly emitter?: NodeJS.Process;
}

// A stack costs by the frame, so each depth is tried only when the one before it was not enough.
const DEPTHS = [1, 6, 24, 200];
const NONE: EmissionOptions = {};

/**
 * One warning on its way through tswarn. Its kind and text are known at once. Whatever needs a stack or an
 * `Error` is worked out on first use, which has to be while the emitting call is still running.
 */
export class Emission {
  /** Whether the patches on `process.emit` have seen it, so that its delivery has to go round them. */
  hasPassedPatches = false;
  auditShare: AuditShare | undefined;
  #origin: Origin | undefined;
  #warning: Warning | undefined;
  #wrapper: Callable | false | undefined;

  constructor(
    readonly source: Source,
    readonly kind: Kind,
    readonly message: string,
    /** The function of tswarn that the emitter called. Undefined when the emitting call is over. */
    readonly callee: Callable | undefined,
    readonly options: EmissionOptions = NONE,
  ) {}

  static ofError(source: Source, error: Error, callee: Callable | undefined, options?: EmissionOptions): Emission {
    const all = { detail: readField(error, 'detail'), ...options, error };
    return new Emission(source, kindOfError(error), readField(error, 'message') ?? '', callee, all);
  }

  /** The site alone, which takes fewer frames than the blame. */
  get site(): Place | undefined {
    if (this.#origin === undefined) {
      const { ctor, stacklevel = 1 } = this.options;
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

  /** Whether there is code of the program on the stack to throw into. */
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
    // Built by `Warning` itself: the class's own constructor may expect other arguments.
    const options = { code: this.kind.code, detail };
    const warning: Warning = Reflect.construct(Warning, [this.message, options], this.kind.category);
    if (error === undefined) Error.captureStackTrace(warning, ctor ?? this.callee);
    else copyFields(error, warning);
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
    // An error has the stack of its making, which for a rejection that is handled late is that of the handler.
    return !origin?.isSiteOnStack && this.#writtenFrames().some(({ role }) => role === 'user') ? undefined : origin;
  }

  /** `top` is the top of the live stack. Without it, the frames are those that the error was made with. */
  #originFrom(frames: readonly Frame[], top: readonly Frame[] | undefined): Origin {
    const { kind, message } = this;
    const { stacklevel = 1, maker = makerOf(message, kind.code), componentOf, builtIn } = this.options;
    const otherFrames = (): Frame[] => this.#writtenFrames();
    const wrapperFrames = this.#wrapper && this.callee ? liveFrames(this.callee, WRAPPER_DEPTH) : [];
    return new Origin({
      frames,
      top: top ?? frames,
      isLive: top !== undefined,
      wrapperFrames,
      stacklevel,
      maker,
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
    // V8 cuts a stack only at a plain function.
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
