import { attempt } from './debug.js';
import { hostProcess, shared } from './shared-state.js';

/** `process.binding`, saved before a probe or a program can wrap it. */
const binding: (name: string) => Record<string, unknown> = Reflect.get(hostProcess, 'binding');

/**
 * The native object beneath one of Node's modules. It throws under the permission model. Deprecations are muted for
 * the call, so that the program still gets the one DEP0111 that `--pending-deprecation` gives.
 */
export function nodeBinding(name: 'fs' | 'spawn_sync'): Record<string, unknown> {
  const before = Object.getOwnPropertyDescriptor(hostProcess, 'noDeprecation');
  Reflect.defineProperty(hostProcess, 'noDeprecation', { value: true, configurable: true });
  try {
    return binding(name);
  } finally {
    if (before === undefined) Reflect.deleteProperty(hostProcess, 'noDeprecation');
    else Reflect.defineProperty(hostProcess, 'noDeprecation', before);
  }
}

/** Lets `withRealFs` lift what is put on the native object beneath `node:fs` from now on. */
export function rememberNativeFs(): void {
  if (shared.nativeFs !== undefined) return;
  // Under the permission model this fails, and the program cannot reach that object either.
  const native = attempt('reach the native object beneath node:fs', () => nodeBinding('fs'));
  shared.nativeFs = native && { binding: native, saved: { ...native } };
}
