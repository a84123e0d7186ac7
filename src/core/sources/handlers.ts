import type { Handlers } from '../../base/runtime/shared-state.js';
import { listenToWorkers } from '../deliver/policy-errors.js';
import { onDepdEvent } from './depd.js';
import { onEmitWarning } from './emit-warning.js';
import { onWarningEvent } from './warning-event.js';

export const coreHandlers: Handlers = {
  emitWarning: onEmitWarning,
  event: (name, payload, callee, emitter) =>
    name === 'warning' ? onWarningEvent(payload, callee) : onDepdEvent(payload, callee, emitter ?? process),
  workerStarted: listenToWorkers,
};
