// JSON for a file that is committed, in a form that the project's formatter leaves as it is. Prettier and Biome keep an
// object on several lines, and put a list of plain values on one line if it fits.

import { dirname, join } from 'node:path';
import { readText } from '../../base/runtime/read-text.js';
import { foldersUpward } from '../../base/runtime/root.js';
import { printableJson } from '../../base/text/printable.js';

const WIDTH = 80;
const PLAIN_LIST = /^([ \t]*"\w+": \[)\n((?:[ \t]*[^\s{].*\n)+?)[ \t]*(\],?)$/gm;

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

/** Biome indents with tabs unless it is told otherwise. Any other formatter has had its way with package.json. */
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
