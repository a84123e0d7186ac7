// Sees each `require`, `process.getBuiltinModule` and `import` of a built-in module, where Node runs its body only once.

import type { ProbeListener } from '../../base/deprecations/probe.js';
import { toPath } from '../../base/packages/paths.js';
import { callSites } from '../../base/runtime/call-sites.js';
import { loadedScripts } from '../../base/runtime/debugger.js';
import { hasNodeFlag } from '../../base/runtime/node-flags.js';
import { NODE_MAJOR } from '../../base/runtime/other-runtime.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { thisThread } from '../../base/runtime/thread.js';
import { atExit } from './exit.js';
import { patch, patchWithProxy, type Undo, undoAll } from './patch.js';
import { unseenWrappers } from './unseen-wrappers.js';

/** `waiting` holds what to do when a module is first required. */
export function hookRequire(loads: ReadonlyMap<string, ProbeListener>, waiting: Map<string, () => void>): Undo {
  const { prototype } = process.getBuiltinModule('node:module');
  const observe = (callee: Callable, parent: unknown, [id]: unknown[]): string | undefined => {
    const name = typeof id === 'string' ? id.replace(/^node:/, '') : '';
    loads.get(name)?.used(callee, [], name);
    const install = waiting.get(name);
    waiting.delete(name);
    install?.();
    return loads.has(name) ? String((parent as NodeJS.Module | undefined)?.filename) : undefined;
  };
  // The caller's file is needed only for one of those modules.
  const apply = unseenWrappers().trap((callee, _, args) =>
    observe(callee, undefined, args) === undefined ? undefined : callSites(callee, 1)[0]?.getFileName(),
  );
  return undoAll([
    patch(prototype, 'require', unseenWrappers().require(observe, prototype.require)),
    patch(process, 'getBuiltinModule', new Proxy(process.getBuiltinModule, { apply } as ProxyHandler<Callable>)),
  ]);
}

/** Gets an ES module, with the built-in that it imports. Without one, its source has to tell. */
type ImportListener = (file: string, module?: string) => void;

/** Calls back as each of these modules is imported, or where Node has no hook for that, with every ES module at exit. */
export function hookImports(modules: ReadonlySet<string>, listener: ImportListener): Undo {
  let unhook = hookResolve(modules, listener, () => {
    unhook = undefined;
  });
  atExit('read imports', () => {
    if (unhook === undefined) for (const file of loadedModules()) listener(file);
  });
  return () => {
    unhook?.();
    unhook = () => {};
  };
}

/** Undefined on Node 20, which has no hook that runs in this thread, and where the hook would break a loader. */
function hookResolve(
  modules: ReadonlySet<string>,
  listener: ImportListener,
  onGivingWay: () => void,
): Undo | undefined {
  type Context = { conditions: Iterable<string>; parentURL?: string };
  const Module = process.getBuiltinModule('node:module');
  // Before this version, such a hook breaks those of `module.register()` and `--loader`, and so gives way to them.
  const canShare = NODE_MAJOR > 24 || (NODE_MAJOR === 24 && Number(process.versions.node.split('.')[1]) >= 24);
  if (!canShare && (hasNodeFlag('--loader') || hasNodeFlag('--experimental-loader'))) return undefined;
  // The thread that runs such a loader gets the preload too.
  if (Reflect.get(thisThread(), 'isInternalThread')) return () => {};

  function resolve(
    specifier: string,
    context: Context,
    next: (specifier: string, context: Context) => { url: string },
  ): unknown {
    const tell = (id: string): void => {
      const name = id.replace(/^node:/, '');
      if (modules.has(name) && context.parentURL && [...context.conditions].includes('import'))
        listener(toPath(context.parentURL), name);
    };
    const resolved = next(specifier, context);
    tell(resolved.url.startsWith('node:') ? resolved.url : specifier);
    return resolved;
  }
  const hooks: { deregister(): void } | undefined = Reflect.get(Module, 'registerHooks')?.({ resolve });
  if (hooks === undefined || canShare) return hooks && (() => hooks.deregister());

  const apply = (target: Callable, self: unknown, args: unknown[]): unknown => {
    hooks.deregister();
    onGivingWay();
    return Reflect.apply(target, self, args);
  };
  return undoAll([() => hooks.deregister(), patchWithProxy(Module, 'register', new Proxy(Module.register, { apply }))]);
}

/** The files of the ES modules that have been loaded, which only V8's debugger can list. */
function loadedModules(): string[] {
  if (!Reflect.get(process, 'moduleLoadList')?.includes('NativeModule internal/modules/esm/module_job')) return [];
  return [...(loadedScripts() ?? [])].flatMap(([url, { isModule }]) =>
    isModule && !url.startsWith('node:') ? toPath(url) : [],
  );
}
