import { isRecord } from '../../base/runtime/is-record.js';
import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import { WARN_CALL } from '../sources/warn-call.js';
import { isRegistered, isWarningClass } from '../warning/categories.js';
import { type Category, UserWarning } from '../warning/classes.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/error-fields.js';
import { kindOf, looksLikeCode } from '../warning/kind.js';
import { captureProgramStack } from '../warning/stack/trim-stack.js';
import { checkOptions } from './check-options.js';

/** Matches codes of deprecations, such as `DEP0005`, `FSTDEP022` and `API_DEPRECATED`, but not `MAX_DEPTH`. */
const DEPRECATION_CODE = /DEP(?![A-Z])|DEPRECAT/;

/** The options of `warn`. */
export interface WarnOptions {
  /** A code for rules and assertions to select it by, such as `'MYLIB001'`. Defaults to none. */
  code?: string | undefined;
  /** More text, which is printed below the message. Defaults to none. */
  detail?: string | undefined;
  /**
   * The line that the warning names. `'caller'` is the first line outside the package that calls `warn`, or in that
   * package's own checkout the first line outside the calling file. A number counts frames: 1 is the line that calls
   * `warn`, and 2 is its caller. Defaults to 1.
   */
  stacklevel?: number | 'caller' | undefined;
}

/**
 * Emits a warning. Unless a rule says otherwise, it shows once for each text, class and line.
 *
 * @param message The text, or a `Warning` to emit as it is.
 * @param category A class, a type name or a code. Defaults to `UserWarning`.
 * @param options The code, the detail and the `stacklevel`.
 * @throws {TypeError} If an argument is invalid.
 * @throws {Warning} The warning itself, if an `error` rule matches it.
 * @example
 * function connect() {
 *   warn('connect() is going away, use open()', DeprecationWarning, { code: 'MYLIB001', stacklevel: 'caller' });
 * }
 */
export function warn(message: string | Error, category?: Category, options?: WarnOptions): void;
/**
 * Emits a `UserWarning`, or the given `Warning`. Unless a rule says otherwise, it shows once for each text, class and
 * line.
 *
 * @param message The text, or a `Warning` to emit as it is.
 * @param options The code, the detail and the `stacklevel`.
 * @throws {TypeError} If an argument is invalid.
 * @throws {Warning} The warning itself, if an `error` rule matches it.
 */
export function warn(message: string | Error, options: WarnOptions): void;
export function warn(message: string | Error, second: unknown = UserWarning, third?: WarnOptions): void {
  const hasCategory = typeof second !== 'object' || third !== undefined || !isRecord(second);
  const options = hasCategory ? third : second;
  const emission = readCall(
    message,
    hasCategory ? second : UserWarning,
    options === undefined ? {} : checkWarnOptions(options),
  );
  deliver(emission, route(emission, receivingScope()));
}

function readCall(message: unknown, category: unknown, { code, detail, stacklevel }: WarnOptions): Emission {
  if (isError(message)) {
    setFields(message, code, detail);
    return Emission.ofError(WARN_CALL, message, warn, { stacklevel });
  }
  if (typeof message !== 'string') throw invalid(message, 'That is not a message.', 'Pass a string or a Warning.');
  if (typeof category === 'string' && category !== '') {
    const isCode = looksLikeCode(category);
    const type = isCode ? (DEPRECATION_CODE.test(category) ? 'DeprecationWarning' : 'UserWarning') : category;
    return new Emission(WARN_CALL, kindOf(type, code ?? (isCode ? category : undefined)), message, warn, {
      detail,
      stacklevel,
    });
  }
  if (!isWarningClass(category)) {
    const fix = 'Call warn(message, UserWarning, options), with a class that extends Warning or a type name.';
    throw invalid(category, 'That is not a category.', fix);
  }
  if (isRegistered(category)) {
    return new Emission(WARN_CALL, kindOf(category, code), message, warn, { detail, stacklevel });
  }

  // Construct a user-defined class right away, because its constructor may set fields.
  const error: Error = Reflect.construct(category, [message]);
  captureProgramStack(error, warn);
  setFields(error, code, detail);
  return Emission.ofError(WARN_CALL, error, warn, { stacklevel });
}

function setFields(error: Error, code: string | undefined, detail: string | undefined): void {
  if (code !== undefined) Reflect.set(error, 'code', code);
  if (detail !== undefined) Reflect.set(error, 'detail', detail);
}

function checkWarnOptions(options: unknown): WarnOptions {
  const { code, detail, stacklevel = 1 } = checkOptions(options, ['code', 'detail', 'stacklevel'], 'warn');
  for (const text of [code, detail]) {
    if (text !== undefined && typeof text !== 'string') {
      throw invalid(text, 'A code or a detail is text.', 'Pass a string.');
    }
  }
  if (stacklevel !== 'caller' && (!Number.isInteger(stacklevel) || (stacklevel as number) < 1)) {
    const fix = "Pass 'caller' for the first line outside your package, or 1 for the line that calls warn().";
    throw invalid(stacklevel, 'That is not a stacklevel.', fix);
  }
  return options as WarnOptions;
}

function invalid(value: unknown, problem: string, fix: string): TypeError {
  return usageError(`warn() got ${quote(value)}`, problem, fix);
}
