// What a package says as it loads is about the line that loads it.

import { declares } from '../../../base/packages/dependencies.js';
import type { Holder } from '../../../base/packages/holder.js';
import { findImport, importsOfName, sourceOf } from '../../../base/packages/importers.js';
import { isAny, type Token, tokensOf } from '../../../base/packages/tokens.js';
import { attempt } from '../../../base/runtime/debug.js';
import { memoize } from '../../../base/runtime/memoize.js';
import type { Place } from '../place.js';
import type { Frame } from '../stack/frames.js';

const SCHEDULERS = ['setTimeout', 'setImmediate', 'nextTick', 'queueMicrotask'];

/** Whether the raiser warns from the body of one of its modules. */
export function isSaidByBody(frames: readonly Frame[], raiser: Holder): boolean {
  const { own, next } = framesOfRaiser(frames, raiser);
  return own.some(({ isTopLevel }) => isTopLevel) || next?.role === 'loader';
}

/** Whether nothing but Node has called the raiser. */
export function isSaidFromTimer(frames: readonly Frame[], raiser: Holder): boolean {
  const { own, next } = framesOfRaiser(frames, raiser);
  return own.length > 0 && next === undefined;
}

/** Whether a module's body handed the stack's lowest function to a timer. It reads the source, since no hook saw that. */
export function isScheduledByBody(frames: readonly Frame[]): boolean {
  const { functionLine, functionName, script = '' } = frames.findLast(({ role }) => role === 'user') ?? {};
  return scheduledByBodyOf(script).some(({ text, lineno }) => text === functionName || lineno === functionLine);
}

/** The frame that loads it. A package that neither requires nor declares it is a test runner, or some other loader. */
export function loadingFrame(frames: readonly Frame[], raiser: Holder): Frame | undefined {
  const start = frames.findIndex((frame) => frame.package === raiser.name);
  return frames.find(({ role, holder }, index) => {
    if (index < start || role !== 'user' || holder?.name === raiser.name) return false;
    return holder === undefined || frames[index - 1]?.role === 'require' || declares(holder, raiser.name);
  });
}

/** The line that loads the raiser. If the frame only awaits a module, that is the static import which leads there. */
export function loadingLine(frames: readonly Frame[], raiser: Holder): Place | undefined {
  const frame = loadingFrame(frames, raiser);
  if (frame !== undefined && (!frame.isAsync || frame.package !== undefined || importsAt(frame, raiser.name)))
    return frame;
  return importPlace(raiser.name, frame?.filename) ?? frame;
}

export function importPlace(name: string, from?: string): Place | undefined {
  const line = findImport(name, from);
  return line && { ...line, package: undefined };
}

/** Whether a frame's own statement imports a package or a built-in module. */
export function importsAt({ filename, lineno }: Place, name: string): boolean {
  return importsOfName(filename, name).some((each) => each.start.lineno <= lineno && lineno <= each.lineno);
}

function framesOfRaiser(frames: readonly Frame[], { name }: Holder): { own: Frame[]; next?: Frame } {
  const start = frames.findIndex((frame) => frame.package === name);
  const rest = start < 0 ? [] : frames.slice(start).filter(({ role }) => role !== 'helper' && role !== 'node');
  const end = rest.findIndex((frame) => frame.package !== name);
  return end < 0 ? { own: rest } : { own: rest.slice(0, end), next: rest[end] };
}

/** The first token of each callback that a script schedules outside all its functions. */
const scheduledByBodyOf = memoize((script): Token[] => {
  const tokens = attempt(`read ${script}`, () => tokensOf(sourceOf(script), script)) ?? [];
  return outsideFunctions(tokens).flatMap((index) =>
    (isAny(tokens[index], ...SCHEDULERS) || (isAny(tokens[index], 'then') && isAny(tokens[index - 1], '.'))) &&
    isAny(tokens[index + 1], '(')
      ? (tokens[index + 2] ?? [])
      : [],
  );
});

/** The indexes of the tokens that are in no function. */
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
