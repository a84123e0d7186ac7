// Formats JSON for a committed file so that the project's formatter will not change it. Prettier and Biome keep an
// object on several lines, and put an array of primitives on one line if it fits.

import { dirname, join } from 'node:path';
import { foldersUpward, readText } from '../../base/runtime/root.js';
import { printableJson } from '../../base/text/printable.js';

const WIDTH = 80;
const PLAIN_LIST = /^([ \t]*"\w+": \[)\n((?:[ \t]*[^\s{\]].*(?<!\[)\n)+)[ \t]*(\],?)$/gm;

export function formatLikeNeighbours(content: object, path: string): string {
  const old = readText(path);
  const text = printableJson(content, indentIn(old) ?? indentNear(dirname(path))).replace(
    PLAIN_LIST,
    (whole, start: string, items: string, end: string) => {
      const line = `${start}${items.trim().replace(/\n\s*/g, ' ')}${end}`;
      return line.replaceAll('\t', '  ').length <= WIDTH ? line : whole;
    },
  );
  return `${text}\n`.replaceAll('\n', old.includes('\r\n') ? '\r\n' : '\n');
}

/**
 * Guesses the project's indentation: tabs for Biome unless it is configured otherwise, or else that of package.json.
 */
function indentNear(start: string): string {
  for (const folder of foldersUpward(start)) {
    const biome = readText(join(folder, 'biome.json')) || readText(join(folder, 'biome.jsonc'));
    if (biome && !/"indentStyle":\s*"space"|"useEditorconfig":\s*true/.test(biome)) return '\t';
    const manifest = readText(join(folder, 'package.json'));
    if (manifest || biome) return indentIn(manifest) ?? '  ';
  }
  return '  ';
}

function indentIn(json: string): string | undefined {
  return /^\{\r?\n(?:[<=].*\r?\n)*([ \t]+)"/.exec(json)?.[1];
}
