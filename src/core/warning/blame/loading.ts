// Recognises warnings that a package emits while it loads. The line to blame for those is the one that loads the
// package.

import { declares } from '../../../base/packages/dependencies.js';
import { findImport, importsOfName, sourceOf } from '../../../base/packages/importers.js';
import { isAny, type Token, tokensOf } from '../../../base/packages/imports.js';
import type { OwningPackage } from '../../../base/packages/owning-package.js';
import { attempt } from '../../../base/runtime/debug.js';
import { memoize } from '../../../base/runtime/memoize.js';
import type { Place } from '../place.js';
import type { Frame } from '../stack/frames.js';

const SCHEDULERS = ['setTimeout', 'setImmediate', 'nextTick', 'queueMicrotask'];

/** Whether the package warns from the top-level code of one of its modules. */
export function warnsFromTopLevel(frames: readonly Frame[], emittingPackage: OwningPackage): boolean {
  const { own, next } = framesOfEmittingPackage(frames, emittingPackage);
  return own.some(({ isTopLevel }) => isTopLevel) || next?.role === 'loader';
}

/** Whether the package warns from a callback that only Node has called, such as a timer. */
export function warnsFromTimer(frames: readonly Frame[], emittingPackage: OwningPackage): boolean {
  const { own, next } = framesOfEmittingPackage(frames, emittingPackage);
  return own.length > 0 && next === undefined;
}

/**
 * Whether a module's top-level code scheduled the outermost function on the stack. No hook saw that, so the source is
 * read.
 */
export function isScheduledFromTopLevel(frames: readonly Frame[]): boolean {
  const { functionLine, functionName, script = '' } = frames.findLast(({ role }) => role === 'user') ?? {};
  return topLevelCallbacksOf(script).some(({ text, lineno }) => text === functionName || lineno === functionLine);
}

/**
 * The frame that loads the package. Packages that neither require nor declare it, such as test runners, are skipped.
 */
export function loadingFrame(frames: readonly Frame[], emittingPackage: OwningPackage): Frame | undefined {
  const start = frames.findIndex((frame) => frame.package === emittingPackage.name);
  return frames.find(({ role, owningPackage }, index) => {
    if (index < start || role !== 'user' || owningPackage?.name === emittingPackage.name) return false;
    return (
      owningPackage === undefined ||
      frames[index - 1]?.role === 'require' ||
      declares(owningPackage, emittingPackage.name)
    );
  });
}

/**
 * The line that loads the package. If the frame only awaits another module, it is the static import that leads to the
 * package.
 */
export function loadingLine(frames: readonly Frame[], emittingPackage: OwningPackage): Place | undefined {
  const frame = loadingFrame(frames, emittingPackage);
  if (frame !== undefined && (!frame.isAsync || frame.package !== undefined || importsAt(frame, emittingPackage.name)))
    return frame;
  return importPlace(emittingPackage.name, frame?.filename) ?? frame;
}

export function importPlace(name: string, from?: string): Place | undefined {
  const line = findImport(name, from);
  return line && { ...line, package: undefined };
}

/** Whether a frame's own statement imports a package or a built-in module. */
export function importsAt({ filename, lineno }: Place, name: string): boolean {
  return importsOfName(filename, name).some((each) => each.start.lineno <= lineno && lineno <= each.lineno);
}

function framesOfEmittingPackage(frames: readonly Frame[], { name }: OwningPackage): { own: Frame[]; next?: Frame } {
  const start = frames.findIndex((frame) => frame.package === name);
  const rest = start < 0 ? [] : frames.slice(start).filter(({ role }) => role !== 'helper' && role !== 'node');
  const end = rest.findIndex((frame) => frame.package !== name);
  return end < 0 ? { own: rest } : { own: rest.slice(0, end), next: rest[end] };
}

/** The first token of each callback that a script schedules from its top-level code. */
const topLevelCallbacksOf = memoize((script): Token[] => {
  const tokens = attempt(`read ${script}`, () => tokensOf(sourceOf(script), script)) ?? [];
  return outsideFunctions(tokens).flatMap((index) =>
    (isAny(tokens[index], ...SCHEDULERS) || (isAny(tokens[index], 'then') && isAny(tokens[index - 1], '.'))) &&
    isAny(tokens[index + 1], '(')
      ? (tokens[index + 2] ?? [])
      : [],
  );
});

/** The indexes of the tokens that are outside every function. */
function outsideFunctions(tokens: readonly Token[]): number[] {
  const open: ('function' | 'arrow' | 'condition' | 'other')[] = [];
  let closed: (typeof open)[number] | undefined;
  return tokens.flatMap((token, index) => {
    const before = tokens[index - 1] ?? token;
    const isNewStatement =
      token.type === 'word' && token.lineno > before.lineno && (before.type !== 'other' || isAny(before, ')', '}'));
    if (isNewStatement || isAny(token, ';', ',', ')', ']', '}')) while (open.at(-1) === 'arrow') open.pop();

    if (isAny(token, '=>')) open.push('arrow');
    else if (isAny(token, '{')) open.push(isAny(before, ')') && closed !== 'condition' ? 'function' : 'other');
    else if (isAny(token, '(', '['))
      open.push(isAny(before, 'if', 'for', 'while', 'switch', 'catch') ? 'condition' : 'other');
    else if (isAny(token, ')', ']', '}')) closed = open.pop();
    return open.includes('function') || open.includes('arrow') ? [] : index;
  });
}
