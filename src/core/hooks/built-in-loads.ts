// Detects each `require`, `process.getBuiltinModule` and `import` of a deprecated built-in module. Node itself warns
// only on the first, because a module's body runs once.

import type { ProbeListener } from '../../base/deprecations/probe.js';
import { toPath } from '../../base/packages/paths.js';
import { isLoaded, onBuiltInLoad } from '../../base/runtime/built-ins.js';
import { callSites } from '../../base/runtime/call-sites.js';
import { loadedScripts, moduleListeners } from '../../base/runtime/debugger.js';
import { NODE_MAJOR, thisThread } from '../../base/runtime/host.js';
import { hasNodeFlag } from '../../base/runtime/node-flags.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { shared } from '../../base/runtime/shared-state.js';
import { atExit } from './exit.js';
import { patch, patchWithProxy, type Undo, undoAll } from './patch.js';
import { unseenWrappers } from './unseen-wrappers.js';

/** Hooks `require` and `process.getBuiltinModule`. `loads` maps each deprecated module to its listener. */
export function hookRequire(loads: ReadonlyMap<string, ProbeListener>): Undo {
  const { prototype } = process.getBuiltinModule('node:module');
  const observe = (callee: Callable, parent: unknown, [id]: unknown[]): string | undefined => {
    const name = typeof id === 'string' ? id.replace(/^node:/, '') : '';
    loads.get(name)?.used(callee, [], name);
    return loads.has(name) ? String((parent as NodeJS.Module | undefined)?.filename) : undefined;
  };
  // Capturing a stack is slow, so look up the calling file only for a deprecated module.
  const apply = unseenWrappers().trap((callee, _, args) =>
    observe(callee, undefined, args) === undefined ? undefined : callSites(callee, 1)[0]?.getFileName(),
  );
  return undoAll([
    patch(prototype, 'require', unseenWrappers().require(observe, prototype.require)),
    patch(process, 'getBuiltinModule', new Proxy(process.getBuiltinModule, { apply } as ProxyHandler<Callable>)),
  ]);
}

/** Receives an ES module's file and the built-in that it imports. If `module` is missing, search the file's source. */
type ImportListener = (file: string, module?: string) => void;

const ESM_LOADER = 'internal/modules/esm/module_job';

/**
 * Calls the listener when one of `modules` is imported. Where Node has no suitable hook, it is called with every ES
 * module instead. That happens `'at exit'`, which is cheaper, or `'on load'`, which also covers a process that is killed,
 * as Vitest's workers and servers under `--until` are.
 */
export function hookImports(
  modules: ReadonlySet<string>,
  listener: ImportListener,
  fallback: 'at exit' | 'on load',
): Undo {
  const seen = new Set<string>();
  let isLive = true;
  const reportModule = (url: string): void => {
    if (!isLive || url.startsWith('node:') || seen.has(url)) return;
    seen.add(url);
    listener(toPath(url));
  };
  const reportLoadedModules = (): void => {
    const scripts = isLive && isLoaded(ESM_LOADER) ? loadedScripts() : undefined;
    for (const [url, { isModule }] of scripts ?? []) if (isModule) reportModule(url);
  };
  const undos: Undo[] = [];
  const useFallback = (): void => {
    atExit('read imports', reportLoadedModules);
    if (fallback === 'at exit') return;
    const onModule = (url: string): void => shared.nextTick(reportModule, url);
    moduleListeners.add(onModule);
    // The debugger is started only once the program uses ES modules.
    shared.nextTick(reportLoadedModules);
    undos.push(
      onBuiltInLoad((id) => id === ESM_LOADER && shared.nextTick(reportLoadedModules)),
      () => moduleListeners.delete(onModule),
    );
  };
  const unhook = hookResolve(modules, listener, useFallback);
  if (unhook === undefined) useFallback();
  return () => {
    isLive = false;
    unhook?.();
    undoAll(undos)();
  };
}

/**
 * Registers a resolve hook. Returns undefined on Node 20, which has no synchronous hooks, and where a hook would break
 * a custom loader.
 */
function hookResolve(modules: ReadonlySet<string>, listener: ImportListener, onRemoved: () => void): Undo | undefined {
  type Context = { conditions: Iterable<string>; parentURL?: string };
  const Module = process.getBuiltinModule('node:module');
  // Before Node 24.24, a synchronous hook breaks the hooks of `module.register()` and `--loader`, so it is removed or
  // not installed when those are in use.
  const canShare = NODE_MAJOR > 24 || (NODE_MAJOR === 24 && Number(process.versions.node.split('.')[1]) >= 24);
  if (!canShare && (hasNodeFlag('--loader') || hasNodeFlag('--experimental-loader'))) return undefined;
  // The preload also runs in Node's internal loader thread, which must not be hooked.
  if (Reflect.get(thisThread(), 'isInternalThread')) return () => {};

  function resolve(
    specifier: string,
    context: Context,
    next: (specifier: string, context: Context) => { url: string },
  ): unknown {
    const report = (id: string): void => {
      const name = id.replace(/^node:/, '');
      if (modules.has(name) && context.parentURL && [...context.conditions].includes('import'))
        listener(toPath(context.parentURL), name);
    };
    const resolved = next(specifier, context);
    report(resolved.url.startsWith('node:') ? resolved.url : specifier);
    return resolved;
  }
  const hooks: { deregister(): void } | undefined = Reflect.get(Module, 'registerHooks')?.({ resolve });
  if (hooks === undefined || canShare) return hooks && (() => hooks.deregister());

  const apply = (target: Callable, self: unknown, args: unknown[]): unknown => {
    hooks.deregister();
    onRemoved();
    return Reflect.apply(target, self, args);
  };
  return undoAll([() => hooks.deregister(), patchWithProxy(Module, 'register', new Proxy(Module.register, { apply }))]);
}
