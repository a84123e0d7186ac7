import type {} from 'expect';
import type { ToWarn } from '../matcher-types.js';

declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> extends ToWarn<T> {}
}
