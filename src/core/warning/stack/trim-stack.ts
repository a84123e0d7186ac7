import { packageOf, toPath } from '../../../base/packages/paths.js';
import { lazy, memoize } from '../../../base/runtime/memoize.js';
import type { Callable } from '../../../base/runtime/shared-state.js';
import { readField } from '../error-fields.js';
import { isOwnFrame } from './own-frames.js';
import { parseCalls } from './stack-text.js';

const MAX_LINE_LENGTH = 1000;

/**
 * Like `Error.captureStackTrace`, but without tswarn's frames. Formatting is slow, so the text is made on first use. It
 * comes from a second capture, because V8 needs the first one unformatted to quote the source line of a crash.
 */
export function captureProgramStack(error: Error, below: Callable | undefined): void {
  Error.captureStackTrace(error, below);
  const copy: Error = Object.create(error);
  Error.captureStackTrace(copy, below);
  let read = lazy((): unknown => withoutOwnFrames(copy) ?? copy.stack);
  // Redefining the property would format it on Node 20.
  Reflect.deleteProperty(error, 'stack');
  Reflect.defineProperty(error, 'stack', {
    configurable: true,
    get: () => read(),
    set: (value: unknown) => {
      read = () => value;
    },
  });
}

/** The `stack` of an error without tswarn's frames. */
export function withoutOwnFrames(error: Error): string | undefined {
  const stack = readField(error, 'stack');
  if (stack === undefined) return undefined;
  const message = readField(error, 'message') ?? '';
  // The message comes first, and may itself quote a stack.
  const messageStart = stack.indexOf(message);
  const headLength = messageStart < 0 ? 0 : messageStart + message.length;
  const lines = stack.slice(headLength).split('\n');
  const isOwn = lines.map((line) => line.length <= MAX_LINE_LENGTH && isOwnLine(line));

  // A scope calls its function through `AsyncLocalStorage.run`, so that frame is removed next to one of tswarn's.
  const kept = lines.filter(
    (line, index) => !isOwn[index] && !(isAsyncStorageLine(line) && (isOwn[index - 1] || isOwn[index + 1])),
  );
  return stack.slice(0, headLength) + kept.join('\n');
}

const isOwnLine = memoize((line): boolean => {
  const location = parseCalls(line)[0]?.location;
  return location !== undefined && (isOwnFrame(location) || packageOf(toPath(location.name)) === 'tswarn');
});

function isAsyncStorageLine(line: string): boolean {
  return line.includes('at AsyncLocalStorage.run (node:');
}
