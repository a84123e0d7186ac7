// Finds the React or Vue component that a console warning is about. Both libraries warn from deep inside their
// rendering code, where the project's first stack frame is only the initial render() call.

import { join } from 'node:path';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import type { OwningPackage } from '../../base/packages/owning-package.js';
import { attempt } from '../../base/runtime/debug.js';
import { moduleCache } from '../../base/runtime/host.js';
import { shared } from '../../base/runtime/shared-state.js';
import type { Component } from '../warning/place.js';
import { type Frame, unmappedFrames, writtenFrames } from '../warning/stack/frames.js';

const REACT_INTERNALS = '__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE';
/**
 * Matches a component in a component trace. DOM elements are skipped: they have a lower-case name and no file. A
 * lower-case name with a file is a component that a source map has renamed.
 */
const COMPONENT_LINE = /^[ \t]*(?:at|in) <?([A-Z_$][\w$.]*|\w+(?= \(.*:\d+\)$)).*/m;

interface Fiber {
  readonly type?: { displayName?: string; name?: string } | string | null;
  readonly return?: Fiber | null;
}

interface React {
  captureOwnerStack?(): string | null;
  readonly [REACT_INTERNALS]?: { A?: { getOwner?(): Fiber | null } | null };
}

/** The component that a console call is about. Call this during the console call, while React is still rendering it. */
export function componentOf(
  [text, ...rest]: readonly unknown[],
  emittingPackage: OwningPackage | undefined,
): Component | undefined {
  // React 18 and Vue pass the component trace as separate arguments.
  const trace = rest.filter((arg) => typeof arg === 'string' && /^\s*(at|in) \S/.test(arg)).join('\n');
  const isReact =
    emittingPackage !== undefined && /^react(-dom|-reconciler|-test-renderer)?$/.test(emittingPackage.name);
  const component = trace
    ? fromTrace(trace)
    : isReact
      ? attempt('ask React for its component', () => fromReact(emittingPackage))
      : undefined;
  // For the act() warning, the call stack is the better source, because it has the line that set the state.
  return component && String(text).includes('act(') ? { ...component, blame: undefined } : component;
}

/**
 * Reads a component trace. React gives a file only for a component that throws when called without props. For any other
 * component, the nearest enclosing one with a file is blamed.
 */
function fromTrace(trace: string): Component | undefined {
  const [line, name] = COMPONENT_LINE.exec(trace) ?? [];
  return line === undefined
    ? undefined
    : { name, blame: framesOf(line)[0] ?? framesOf(trace).find(isOfProject) ?? 'caller' };
}

/** Asks React for the component. From 19.1, React also knows the line that created the element. */
function fromReact(emittingPackage: OwningPackage): Component {
  const folder =
    emittingPackage.name === 'react' ? emittingPackage.folder : folderOfDependency('react', emittingPackage.folder);
  const file = join(folder ?? '', 'index.js');
  const react = (shared.sandbox?.load?.(file) ?? moduleCache()[file]?.exports) as React | undefined;
  let name: string | undefined;
  for (let fiber = react?.[REACT_INTERNALS]?.A?.getOwner?.(); fiber && !name; fiber = fiber.return) {
    if (typeof fiber.type !== 'string') name = fiber.type?.displayName ?? fiber.type?.name;
  }
  return { name, blame: framesOf(react?.captureOwnerStack?.() ?? '').find(isOfProject) };
}

/**
 * Parses React's owner stack. React unsets `Error.prepareStackTrace` in its realm, so the stack is source-mapped only
 * if the main realm has a formatter or Node's own source maps are on.
 */
function framesOf(stack: string): Frame[] {
  const isInSandbox = shared.sandbox !== undefined && shared.sandbox.Error !== Error;
  const isMapped = (isInSandbox && Error.prepareStackTrace !== undefined) || process.sourceMapsEnabled;
  return (isMapped ? writtenFrames(stack) : unmappedFrames(stack)).filter(({ role }) => role === 'user');
}

function isOfProject(frame: Frame): boolean {
  return frame.package === undefined;
}
