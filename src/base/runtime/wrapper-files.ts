import { detachString } from '../text/clip.js';
import { shared } from './shared-state.js';

const MAX_WRAPPER_FILES = 10_000;

/**
 * Records the file that created a `util.deprecate` wrapper, because that file is not on the stack when the wrapper
 * warns.
 */
export function recordWrapperFile(message: string, code: string | undefined, file: string): void {
  if (shared.makers.size < MAX_WRAPPER_FILES) shared.makers.set(detachString(wrapperKey(message, code)), file);
}

export function wrapperFileOf(message: string, code: string | undefined): string | undefined {
  return shared.makers.size === 0 ? undefined : shared.makers.get(wrapperKey(message, code));
}

function wrapperKey(message: string, code: string | undefined): string {
  return `${code}\0${message.slice(0, 500)}`;
}
