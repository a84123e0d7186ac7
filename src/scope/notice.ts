import { shared } from '../runtime/shared-state.js';
import { TswarnWarning } from '../warning/classes.js';
import { Emission } from '../warning/emission.js';
import { kindOf } from '../warning/kind.js';
import { receivingScope } from './context.js';
import { deliver } from './deliver.js';
import { Repeats } from './repeats.js';
import { route } from './route.js';

const given = new Repeats();

/** Raises one of tswarn's own warnings, once for each text. */
export function notice(message: string): void {
  if (given.isRepeat('', message)) return;
  const emission = new Emission('emitWarning', kindOf(TswarnWarning, undefined), message, notice);
  deliver(emission, route(emission, receivingScope()));
}

/** The same from the middle of handling another warning. */
export function noticeSoon(message: string): void {
  shared.nextTick(notice, message);
}
