import { shared } from '../../base/runtime/shared-state.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import { Repeats } from '../scope/scope.js';
import { TswarnWarning } from '../warning/classes.js';
import { Emission } from '../warning/emission.js';
import { kindOf } from '../warning/kind.js';
import { EMIT_WARNING } from './emit-warning.js';

const given = new Repeats();

/** Emits one of tswarn's own warnings, once for each text. */
export function notice(message: string): void {
  if (given.isRepeat('', message)) return;
  const emission = new Emission(EMIT_WARNING, kindOf(TswarnWarning, undefined), message, notice);
  deliver(emission, route(emission, receivingScope()));
}

/** Emits a notice on the next tick. Use it while another warning is being handled. */
export function noticeSoon(message: string): void {
  shared.nextTick(notice, message);
}
