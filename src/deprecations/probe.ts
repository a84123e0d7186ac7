// The kinds of probe that a row of the table can have. hooks/probes.ts puts them in place.
import type { Callable } from '../runtime/shared-state.js';

export interface CallProbe {
  readonly type: 'call';
  readonly module: string;
  /** From the module's exports, such as `Server.prototype.setOptions`. */
  readonly path: string;
  /** Which calls are deprecated, by their arguments. Without it, all are. */
  readonly when?: ((...args: unknown[]) => boolean) | undefined;
  readonly isWithoutNew?: boolean;
  /** Whether reading its `prototype` counts as a use too. */
  readonly readsPrototype?: boolean;
}

export type Probe =
  | CallProbe
  | { readonly type: 'read'; readonly module: string; readonly path: string }
  | { readonly type: 'load'; readonly modules: readonly string[] }
  | { readonly type: 'buffer' };

export function call(module: string, path: string, when?: CallProbe['when']): CallProbe {
  return { type: 'call', module, path, when };
}

/** A probe on a getter. */
export function read(module: string, path: string): Probe {
  return { type: 'read', module, path };
}

export function load(...modules: string[]): Probe {
  return { type: 'load', modules };
}

export function hasDescriptor(file: unknown): boolean {
  return typeof file === 'number';
}

export function isRecursive(_path: unknown, options: unknown): boolean {
  return Boolean((options as { recursive?: unknown } | undefined)?.recursive);
}

export function isNoPath(path: unknown): boolean {
  return typeof path !== 'string' && !ArrayBuffer.isView(path) && (path as URL | undefined)?.protocol === undefined;
}

export function hasArgumentsAndShell(_file: unknown, args: unknown, options: unknown): boolean {
  return Array.isArray(args) && args.length > 0 && Boolean((options as { shell?: unknown } | undefined)?.shell);
}

export interface ProbeListener {
  /**
   * The program has called `callee`, for the function or the module with this name. `sites` is the caller's frame, which
   * the hook takes itself, where that is cheapest.
   */
  used(callee: Callable, sites: NodeJS.CallSite[], name: string, args?: readonly unknown[]): void;
  /** A static or dynamic `import` in this file has named the module. */
  imported(module: string, file: string): void;
}
