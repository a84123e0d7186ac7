import type { Undo } from './patch.js';

/** Turns a feature on, off or to other options. While its options stay the same, as JSON, it stays as it is. */
export function switchable<Options>(
  enable: (options: Options) => Undo,
): (options: Options | false | undefined) => void {
  let current: { key: string; undo: Undo } | undefined;
  return (options) => {
    const key = options === false ? undefined : JSON.stringify(options);
    if (key === current?.key) return;
    current?.undo();
    current = undefined;
    if (key !== undefined) current = { key, undo: enable(options as Options) };
  };
}
