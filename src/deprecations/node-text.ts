import { nodeBinding } from '../runtime/node-binding.js';

const LITERAL = String.raw`'(?:[^'\\\n]|\\.)*'`;

/**
 * The message that the running Node has for a code, so that rules on its text go on matching. Node gives it out only
 * once, and in some places never, so it is read from Node's own source.
 */
export function nodeTextOf(code: string, modules: readonly string[]): string | undefined {
  try {
    const sources = nodeBinding('natives') as Record<string, string | undefined>;
    for (const source of modules.map((name) => sources[name] ?? '')) {
      const end = source.indexOf(`'${code}'`);
      const before = source
        .slice(Math.max(0, end - 1000), Math.max(0, end))
        .replace(/(,\s*'DeprecationWarning')?,\s*$/, '');
      // The text stands right there, or in a constant.
      const name = /\w+$/.exec(before)?.[0];
      const text = `((?:${LITERAL}\\s*\\+\\s*)*${LITERAL})`;
      const found = name
        ? new RegExp(`${name} =\\s*${text};`).exec(source)
        : new RegExp(`[(,]\\s*${text}$`).exec(before);
      const parts = found?.[1]?.match(new RegExp(LITERAL, 'g'));
      if (parts) return parts.map((part) => part.slice(1, -1).replace(/\\(.)/g, '$1')).join('');
    }
  } catch {
    // The permission model refuses, and the table's own words stand in.
  }
  return undefined;
}
