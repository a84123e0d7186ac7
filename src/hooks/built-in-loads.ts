// Sees each `require` and `import` of a built-in module, where Node runs its body only once.

import type { ProbeListener } from '../deprecations/probe.js';
import { toPath } from '../packages/paths.js';
import { hasNodeFlag } from '../runtime/node-flags.js';
import { NODE_MAJOR } from '../runtime/other-runtime.js';
import type { Callable } from '../runtime/shared-state.js';
import { patch, type Undo } from './patch.js';

/** `waiting` holds what to do when a module is first required. */
export function hookRequire(loads: ReadonlyMap<string, ProbeListener>, waiting: Map<string, () => void>): Undo {
  const { prototype } = process.getBuiltinModule('node:module');
  const underneath = prototype.require;
  return patch(prototype, 'require', function require(this: unknown, ...args: unknown[]): unknown {
    const name = typeof args[0] === 'string' ? args[0].replace(/^node:/, '') : '';
    loads.get(name)?.used(require, [], name);
    waiting.get(name)?.();
    waiting.delete(name);
    return Reflect.apply(underneath, this, args);
  });
}

/** Node 20 has no hook that runs in this thread, and there an import is seen only if Node warns of it. */
export function hookImport(loads: ReadonlyMap<string, ProbeListener>): Undo {
  type Context = { conditions: Iterable<string>; parentURL?: string };
  const Module = process.getBuiltinModule('node:module');
  // Before this version, such a hook breaks those of `module.register()` and `--loader`, and so gives way to them.
  const canShare = NODE_MAJOR > 24 || (NODE_MAJOR === 24 && Number(process.versions.node.split('.')[1]) >= 24);
  if (!canShare && (hasNodeFlag('--loader') || hasNodeFlag('--experimental-loader'))) return () => {};
  // The thread that runs such a loader gets the preload too.
  if (Reflect.get(process.getBuiltinModule('node:worker_threads'), 'isInternalThread')) return () => {};

  const hooks = Reflect.get(
    Module,
    'registerHooks',
  )?.({
    resolve(specifier: string, context: Context, next: (specifier: string, context: Context) => unknown) {
      const name = specifier.replace(/^node:/, '');
      if (loads.has(name) && context.parentURL && [...context.conditions].includes('import')) {
        loads.get(name)?.imported(name, toPath(context.parentURL));
      }
      return next(specifier, context);
    },
  });
  if (hooks === undefined || canShare) return () => hooks?.deregister();
  const apply = (target: Callable, self: unknown, args: unknown[]): unknown => {
    hooks.deregister();
    return Reflect.apply(target, self, args);
  };
  const restore = patch(Module, 'register', new Proxy(Module.register, { apply }));
  return () => {
    hooks.deregister();
    restore();
  };
}
