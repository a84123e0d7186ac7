import { callSites } from '../../base/runtime/call-sites.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { inForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import type { Undo } from '../hooks/patch.js';
import { receivingScope } from '../scope/context.js';
import { Repeats } from '../scope/repeats.js';
import { kindOf } from '../warning/kind.js';
import { framesOf } from '../warning/stack/frames.js';
import { isEachLineForAudit, isKnownLine, isReportingEachLine } from './known-lines.js';
import { reportSighting } from './sightings.js';

const TYPE = 'DeprecationWarning';

const warned = new Repeats();
let wrapperCount = 0;

/**
 * Node's `util.deprecate` wrappers warn once per process, so which test or line saw the warning would depend on their
 * order. Those made from now on warn once per test and per scope instead, or with `everyCall` once for each line.
 */
export function rewarnWrappers(): Undo {
  shared.rewrap = (wrapper, target, message, code) => {
    // As in Node, wrappers that share a code warn as one. See `deprecate` in
    // https://github.com/nodejs/node/blob/v22.12.0/lib/internal/util.js
    const key = `util.deprecate\0${code ?? wrapperCount++}`;

    function deprecated(this: unknown, ...args: unknown[]): unknown {
      const action = actionOnCall(key, deprecated);
      if (action === 'warn') process.emitWarning(message, TYPE, code, deprecated);
      else if (action === 'report') reportSighting(kindOf(TYPE, code), message, deprecated);
      return new.target ? Reflect.construct(target, args, new.target) : Reflect.apply(target, this, args);
    }

    // Look just as Node's wrapper does, which differs between versions.
    Object.setPrototypeOf(deprecated, Object.getPrototypeOf(wrapper));
    Object.defineProperty(deprecated, 'length', { value: wrapper.length });
    deprecated.prototype = (wrapper as Callable & { prototype: unknown }).prototype;
    return deprecated;
  };
  return () => {
    shared.rewrap = undefined;
  };
}

/** A call is reported as a sighting where Node itself would stay silent: while it is muted, and from the second time on. */
function actionOnCall(key: string, wrapper: Callable): 'warn' | 'report' | undefined {
  const isMuted = process.noDeprecation;
  if (isMuted && inForce.listsMuted === undefined) return undefined;
  const isEachLineAsked = isReportingEachLine() && !isEachLineForAudit();
  const memory = !isEachLineAsked && inForce.tests?.isCapturing ? receivingScope().repeats : warned;
  if (!isMuted && !memory.isRepeat(key, '')) return 'warn';
  return isReportingEachLine() && !isAtKnownLine(key, wrapper) ? 'report' : undefined;
}

function isAtKnownLine(key: string, wrapper: Callable): boolean {
  // From inside a package, the line to blame takes the whole route to find.
  const [frame] = recovering(() => framesOf(callSites(wrapper, 1)), []);
  return frame?.role === 'user' && frame.package === undefined && isKnownLine(key, frame);
}
