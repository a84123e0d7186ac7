import { callSites } from '../../base/runtime/call-sites.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { isEachLineForAudit } from '../decide/audit.js';
import { inForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import type { Undo } from '../hooks/patch.js';
import { receivingScope } from '../scope/context.js';
import { Repeats } from '../scope/scope.js';
import { kindOf } from '../warning/kind.js';
import { framesOf } from '../warning/stack/frames.js';
import { isKnownLine, isReportingEachLine } from './known-lines.js';
import { reportProbeHit } from './probe-hits.js';

const TYPE = 'DeprecationWarning';

const warned = new Repeats();
let wrapperCount = 0;

/**
 * Node's `util.deprecate` wrappers warn once per process, so only the first test to call one would see the warning.
 * Wrappers created after this call warn once per test and scope instead, or with `everyCall` once per line.
 */
export function rewarnWrappers(): Undo {
  shared.rewrap = (wrapper, target, message, code) => {
    // As in Node, wrappers with the same code warn only once between them.
    // See https://github.com/nodejs/node/blob/v22.12.0/lib/internal/util.js
    const key = `util.deprecate\0${code ?? wrapperCount++}`;

    function deprecated(this: unknown, ...args: unknown[]): unknown {
      const action = actionOnCall(key, deprecated);
      if (action === 'warn') process.emitWarning(message, TYPE, code, deprecated);
      else if (action === 'report') reportProbeHit(kindOf(TYPE, code), message, deprecated);
      return new.target ? Reflect.construct(target, args, new.target) : Reflect.apply(target, this, args);
    }

    // Copies the shape of Node's wrapper, which differs between versions.
    Object.setPrototypeOf(deprecated, Object.getPrototypeOf(wrapper));
    Object.defineProperty(deprecated, 'length', { value: wrapper.length });
    deprecated.prototype = (wrapper as Callable & { prototype: unknown }).prototype;
    return deprecated;
  };
  return () => {
    shared.rewrap = undefined;
  };
}

/**
 * Decides what a call of the wrapper does. It warns where Node would. Where Node would stay silent, because
 * deprecations are muted or it has warned before, the call may be reported as a probe hit.
 */
function actionOnCall(key: string, wrapper: Callable): 'warn' | 'report' | undefined {
  const isMuted = process.noDeprecation;
  if (isMuted && inForce.listsMuted === undefined) return undefined;
  const isEachLineAsked = isReportingEachLine() && !isEachLineForAudit();
  const memory = !isEachLineAsked && inForce.tests?.isCapturing ? receivingScope().repeats : warned;
  if (!isMuted && !memory.isRepeat(key, '')) return 'warn';
  return isReportingEachLine() && !isAtKnownLine(key, wrapper) ? 'report' : undefined;
}

function isAtKnownLine(key: string, wrapper: Callable): boolean {
  // This shortcut is for the project's own lines. For a call from a package, finding the blamed line needs the full
  // stack.
  const [frame] = recovering(() => framesOf(callSites(wrapper, 1)), []);
  return frame?.role === 'user' && frame.package === undefined && isKnownLine(key, frame);
}
