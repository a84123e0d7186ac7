import { detachString } from '../text/clip.js';
import { shared } from './shared-state.js';

const MAX_MAKERS = 10_000;

/** Notes the file that made a `util.deprecate` wrapper. No frame of it is on the stack when the wrapper warns. */
export function noteMaker(message: string, code: string | undefined, file: string): void {
  if (shared.makers.size < MAX_MAKERS) shared.makers.set(detachString(makerKey(message, code)), file);
}

export function makerOf(message: string, code: string | undefined): string | undefined {
  return shared.makers.size === 0 ? undefined : shared.makers.get(makerKey(message, code));
}

function makerKey(message: string, code: string | undefined): string {
  return `${code}\0${message.slice(0, 500)}`;
}
