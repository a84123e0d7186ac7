import { callSites } from '../runtime/call-sites.js';
import { type Callable, shared } from '../runtime/shared-state.js';
import { receivingScope } from '../scope/context.js';
import { deliver } from '../scope/deliver.js';
import { route } from '../scope/route.js';
import { Emission } from '../warning/emission.js';
import { isError, readField } from '../warning/fields.js';
import { kindOf } from '../warning/kind.js';

/** Handles a `'deprecation'` event from depd. Returns false for anyone else's event of that name. */
export function onDepdEvent(notice: unknown, entry: Callable): boolean {
  if (!isError(notice) || readField(notice, 'namespace') === undefined) return false;
  const particulars = { error: notice, maker: findMaker(entry) };
  const message = readField(notice, 'message') ?? '';
  const emission = new Emission('depd', kindOf('DeprecationWarning', undefined), message, entry, particulars);
  deliver(emission, route(emission, receivingScope()));
  return true;
}

/**
 * The file that called `depd(namespace)`. depd keeps it on the `this` of the function that emits, which a call
 * site reveals as long as no strict-mode frame lies above it. So the stack is cut at the outermost `emit`.
 */
function findMaker(entry: Callable): string | undefined {
  for (const emit of [entry, process.emit, shared.sandbox?.process.emit]) {
    const logger = emit && (callSites(emit, 1)[0]?.getThis() as { _file?: unknown } | undefined);
    if (typeof logger?._file === 'string') return logger._file;
  }
  return undefined;
}
