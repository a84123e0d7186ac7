// What a package says as it loads is about the line that loads it.

import { declares } from '../../packages/dependencies.js';
import type { Holder } from '../../packages/holder.js';
import { findImport } from '../../packages/importers.js';
import { memoize } from '../../runtime/memoize.js';
import type { Place } from '../place.js';
import { sourceLine, sourceLines } from '../source-line.js';
import type { Frame } from '../stack/frames.js';

const SCHEDULES = /(?:\b(?:setTimeout|setImmediate|nextTick|queueMicrotask)|\.then)\(\s*([\w$]*)/;
const OPENS_FUNCTION = /\bfunction\b|=>|^\s*(?:async )?(?!if|for|while|switch|catch)[\w$]+\s*\(.*\)\s*\{/;

/** Whether the raiser warns from its own body, or from a timer that its body set. `frames` are the whole stack. */
export function isSaidOnLoad(frames: readonly Frame[], raiser: Holder): boolean {
  const start = frames.findIndex((frame) => frame.package === raiser.name);
  if (start < 0) return false;
  const rest = frames.slice(start).filter(({ role }) => role !== 'helper' && role !== 'node');
  const end = rest.findIndex((frame) => frame.package !== raiser.name);
  const own = end < 0 ? rest : rest.slice(0, end);
  if (own.some(({ isTopLevel }) => isTopLevel) || rest[end]?.role === 'loader') return true;
  const { functionLine, functionName, script } = own.at(-1) ?? {};
  return end < 0 && script !== undefined && isScheduledByBody(`${functionLine}\0${functionName}\0${script}`);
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
export function loadingLine(frame: Frame | undefined, { name }: Holder): Place | undefined {
  if (frame !== undefined && (!frame.isAsync || frame.package !== undefined || sourceLine(frame)?.includes(name)))
    return frame;
  return importPlace(name, frame?.filename) ?? frame;
}

export function importPlace(name: string, from?: string): Place | undefined {
  const line = findImport(name, from);
  return line && { ...line, package: undefined };
}

/** Whether a module's body hands a function to a timer. It reads the source, since no hook saw the timer being set. */
const isScheduledByBody = memoize((key) => {
  const [line, functionName, script = ''] = key.split('\0');
  const lines = sourceLines(script);
  return lines.some((text, index) => {
    const call = SCHEDULES.exec(text);
    if (call === null || (index + 1 !== Number(line) && (call[1] === '' || call[1] !== functionName))) return false;
    return (
      !OPENS_FUNCTION.test(text.slice(0, call.index)) &&
      !enclosingLines(lines, index).some((outer) => OPENS_FUNCTION.test(outer))
    );
  });
});

/** The lines that open the blocks around a line, told by their indentation. */
function enclosingLines(lines: readonly string[], index: number): string[] {
  let depth = lines[index]?.search(/\S/) ?? 0;
  const above = lines.slice(0, index).reverse();
  return above.filter((line) => {
    const indent = line.search(/\S/);
    const isOuter = indent >= 0 && indent < depth;
    if (isOuter) depth = indent;
    return isOuter;
  });
}
