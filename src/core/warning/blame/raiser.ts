import type { Frame } from '../stack/frames.js';

/** Packages that only print what their caller has to say. */
const PRINT_HELPERS = new Set([
  'tiny-warning',
  'warning',
  'deprecation',
  'ts-invariant',
  'consola',
  'loglevel',
  'fancy-log',
  'rc-util',
]);
const PRINT_FUNCTION = /(^|\.)_?(print|emit|log|show)?(warn(ing)?|deprecat(e|ion)(Warning)?)(Once)?$/i;

/** The frame that decided to warn: the first on the stack that is no helper. Node's own if Node did. */
export function findRaiser(top: readonly Frame[]): Frame | undefined {
  const frames = top.filter((frame) => frame.role !== 'helper');
  const [first] = frames;
  if (first?.package === undefined) return first;
  const end = frames.findIndex((frame) => frame.package !== first.package);
  const next = frames[end];
  if (next?.role !== 'user') return first;
  // Another package's `warn()` is a helper too. The project's call of one may well be what is deprecated.
  const isNamedSo =
    next.package !== undefined && frames.slice(0, end).every(({ functionName }) => PRINT_FUNCTION.test(functionName));
  return PRINT_HELPERS.has(first.package) || isNamedSo ? findRaiser(frames.slice(end)) : first;
}
