import { isRecord } from '../../base/runtime/is-record.js';
import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import { WARN_CALL } from '../sources/warn-call.js';
import { isRegistered, isWarningClass } from '../warning/categories.js';
import { type Category, UserWarning } from '../warning/classes.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/error-fields.js';
import { kindOf } from '../warning/kind.js';
import { checkOptions } from './check-options.js';

/** As in `DEP0005`, `FSTDEP022` and `API_DEPRECATED`, and not in `MAX_DEPTH`. */
const DEPRECATION_CODE = /DEP(?![A-Z])|DEPRECAT/;

export interface WarnOptions {
  code?: string | undefined;
  detail?: string | undefined;
  /** Which frame is the site: 1 is the line that calls `warn`, 2 is its caller. */
  stacklevel?: number | undefined;
}

/**
 * Emits a warning. Unless a rule says otherwise, it shows once for each text, class and line.
 *
 * @example
 * function connect() {
 *   warn('connect() is going away, use open()', DeprecationWarning, { code: 'MYLIB001', stacklevel: 2 });
 * }
 */
export function warn(message: string | Error, category?: Category, options?: WarnOptions): void;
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
  if (typeof message !== 'string') throw refuse(message, 'That is not a message.', 'Pass a string or a Warning.');
  if (typeof category === 'string' && category !== '') {
    const isCode = /^[A-Z][A-Z_]*[\d_][A-Z\d_]*$/.test(category);
    const type = isCode ? (DEPRECATION_CODE.test(category) ? 'DeprecationWarning' : 'UserWarning') : category;
    return new Emission(WARN_CALL, kindOf(type, code ?? (isCode ? category : undefined)), message, warn, {
      detail,
      stacklevel,
    });
  }
  if (!isWarningClass(category)) {
    const repair = 'Call warn(message, UserWarning, options), with a class that extends Warning or a type name.';
    throw refuse(category, 'That is not a category.', repair);
  }
  if (isRegistered(category)) {
    return new Emission(WARN_CALL, kindOf(category, code), message, warn, { detail, stacklevel });
  }

  // The program's own class may have a constructor with something to add.
  const error: Error = Reflect.construct(category, [message]);
  Error.captureStackTrace(error, warn);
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
      throw refuse(text, 'A code or a detail is text.', 'Pass a string.');
    }
  }
  if (!Number.isInteger(stacklevel) || (stacklevel as number) < 1) {
    throw refuse(stacklevel, 'That is not a stacklevel.', 'Pass 1 for the line that calls warn(), 2 for its caller.');
  }
  return options as WarnOptions;
}

function refuse(value: unknown, problem: string, repair: string): TypeError {
  return refusal(`warn() got ${quote(value)}`, problem, repair);
}
