// React and Vue complain from deep in their rendering, where the project's first frame only started it all.

import { join } from 'node:path';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import type { Holder } from '../../base/packages/holder.js';
import { attempt } from '../../base/runtime/debug.js';
import { moduleCache } from '../../base/runtime/module-cache.js';
import { shared } from '../../base/runtime/shared-state.js';
import type { Component } from '../warning/component.js';
import { type Frame, unmappedFrames, writtenFrames } from '../warning/stack/frames.js';

const REACT_INTERNALS = '__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE';
/** A DOM element has a name in lower case, and no file. A source map may give a component such a name too. */
const COMPONENT_LINE = /^\s*(?:at|in) <?([A-Z_$][\w$.]*|\w+(?= \(.*:\d+\)$)).*/m;

interface Fiber {
  readonly type?: { displayName?: string; name?: string } | string | null;
  readonly return?: Fiber | null;
}

interface React {
  captureOwnerStack?(): string | null;
  readonly [REACT_INTERNALS]?: { A?: { getOwner?(): Fiber | null } | null };
}

/** The component that a call of the console is about. It has to be asked while that call is running. */
export function componentOf([text, ...rest]: readonly unknown[], raiser: Holder | undefined): Component | undefined {
  // React 18 and Vue pass a trace as arguments of its own.
  const trace = rest.filter((arg) => typeof arg === 'string' && /^\s*(at|in) \S/.test(arg)).join('\n');
  const isReact = raiser !== undefined && /^react(-dom|-reconciler|-test-renderer)?$/.test(raiser.name);
  const component = trace
    ? fromTrace(trace)
    : isReact
      ? attempt('ask React for its component', () => fromReact(raiser))
      : undefined;
  // The call stack is right for this one alone: it has the line that set the state.
  return component && String(text).includes('act(') ? { ...component, blame: undefined } : component;
}

/** React has a file only for a component that throws without props. For any other, one around it is the next best. */
function fromTrace(trace: string): Component | undefined {
  const [line, name] = COMPONENT_LINE.exec(trace) ?? [];
  return line === undefined
    ? undefined
    : { name, blame: framesOf(line)[0] ?? framesOf(trace).find(isOfProject) ?? 'caller' };
}

/** From 19.1, React knows the line that wrote the element. */
function fromReact(raiser: Holder): Component {
  const folder = raiser.name === 'react' ? raiser.folder : folderOfDependency('react', raiser.folder);
  const file = join(folder ?? '', 'index.js');
  const react = (shared.sandbox?.load?.(file) ?? moduleCache()[file]?.exports) as React | undefined;
  let name: string | undefined;
  for (let fiber = react?.[REACT_INTERNALS]?.A?.getOwner?.(); fiber && !name; fiber = fiber.return) {
    if (typeof fiber.type !== 'string') name = fiber.type?.displayName ?? fiber.type?.name;
  }
  return { name, blame: framesOf(react?.captureOwnerStack?.() ?? '').find(isOfProject) };
}

/** React unsets its realm's `Error.prepareStackTrace`. Node then takes the main realm's, or else its own source maps. */
function framesOf(stack: string): Frame[] {
  const isInSandbox = shared.sandbox !== undefined && shared.sandbox.Error !== Error;
  const isMapped = (isInSandbox && Error.prepareStackTrace !== undefined) || process.sourceMapsEnabled;
  return (isMapped ? writtenFrames(stack) : unmappedFrames(stack)).filter(({ role }) => role === 'user');
}

function isOfProject(frame: Frame): boolean {
  return frame.package === undefined;
}
