import { shared } from '../../base/runtime/shared-state.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import { Repeats } from '../scope/repeats.js';
import { TswarnWarning } from '../warning/classes.js';
import { Emission } from '../warning/emission.js';
import { kindOf } from '../warning/kind.js';
import { EMIT_WARNING } from './emit-warning.js';

const given = new Repeats();

/** Raises one of tswarn's own warnings, once for each text. */
export function notice(message: string): void {
  if (given.isRepeat('', message)) return;
  const emission = new Emission(EMIT_WARNING, kindOf(TswarnWarning, undefined), message, notice);
  deliver(emission, route(emission, receivingScope()));
}

/** Raises a notice on the next tick, for a caller that is in the middle of handling another warning. */
export function noticeSoon(message: string): void {
  shared.nextTick(notice, message);
}
