import { type Callable, shared } from '../runtime/shared-state.js';
import { receivingScope } from '../scope/context.js';

let wrapperCount = 0;

/**
 * Node's `util.deprecate` wrappers warn once per process, so which test saw the warning would depend on their
 * order. Those made from now on warn once per test and per scope instead.
 */
export function rewarnInEveryScope(): void {
  shared.rewrap = (wrapper, target, message, code) => {
    // As in Node, wrappers that share a code warn as one.
    const key = `util.deprecate\0${code ?? wrapperCount++}`;

    function deprecated(this: unknown, ...args: unknown[]): unknown {
      if (!process.noDeprecation && !receivingScope().repeats.isRepeat(key, '')) {
        process.emitWarning(message, 'DeprecationWarning', code, deprecated);
      }
      return new.target ? Reflect.construct(target, args, new.target) : Reflect.apply(target, this, args);
    }

    // Look just as Node's wrapper does, which differs between versions.
    Object.setPrototypeOf(deprecated, Object.getPrototypeOf(wrapper));
    Object.defineProperty(deprecated, 'length', { value: wrapper.length });
    deprecated.prototype = (wrapper as Callable & { prototype: unknown }).prototype;
    return deprecated;
  };
}
