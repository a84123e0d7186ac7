import { shared } from '../../base/runtime/shared-state.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import { Repeats } from '../scope/scope.js';
import { TswarnWarning } from '../warning/classes.js';
import { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import { kindOf } from '../warning/kind.js';
import { writtenFrames } from '../warning/stack/frames.js';
import { EMIT_WARNING } from './emit-warning.js';

const given = new Repeats();

/** Emits one of tswarn's own warnings, once for each text. With `from`, it names the line where that stack was captured. */
export function notice(message: string, from?: Error): void {
  if (given.isRepeat('', message)) return;
  const kind = kindOf(TswarnWarning, undefined);
  const frames = from && writtenFrames(readField(from, 'stack') ?? '');
  const emission = frames
    ? new Emission({ ...EMIT_WARNING, mayThrow: false }, kind, message, undefined, { frames })
    : new Emission(EMIT_WARNING, kind, message, notice);
  deliver(emission, route(emission, receivingScope()));
}

/** Emits a notice on the next tick. Use it while another warning is being handled. */
export function noticeSoon(message: string): void {
  shared.nextTick(notice, message);
}
