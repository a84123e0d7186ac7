// Masks what changes by itself from one run to the next, in a warning's text and in the path of its file.

import { pathToFileURL } from 'node:url';
import { detachString } from '../../base/text/clip.js';
import { escapeRegExp } from '../../base/text/escape.js';
import { maskPath, maskRandomId, UUID } from './mask-path.js';

const MAX_TEXT_LENGTH = 1000;

const PATH_END = String.raw`[^\s'"\x60)\],;]`;
/** A path starts a word. It may follow a colon, but not the one of `https:`. */
const PATH_START = String.raw`(?<![\w/\\.@%~-])`;
const ABSOLUTE_PATH = new RegExp(
  String.raw`${PATH_START}(?:file:\/\/|[A-Za-z]:[\\/]|\\\\(?=\w)|(?:\.\.[\\/])+|\/(?!\/))${PATH_END}+`,
  'g',
);
/** A folder's name may have spaces, as `Program Files` has, where a backslash shows that the path goes on. */
const WINDOWS_PATH = new RegExp(
  String.raw`${PATH_START}[A-Za-z]:\\+(?:[\w()-]+(?: [\w()-]+){1,3}\\+|[^\s\\:]+\\+)*${PATH_END}+`,
  'g',
);
const SEPARATOR = /(?<=[\w.])\\{1,2}(?=[\w.@])/g;
const QUOTED_PATH = /(['"`])((?:file:\/\/|[A-Za-z]:[\\/]|\/)[^'"`\n]{1,500})\1/g;
const PROJECT_PATH = new RegExp(String.raw`(${PATH_START}(?:\.|node_modules)[\\/]${PATH_END}+)`);
/** Matches a line of source code quoted in a message, as in Jest's code frames. */
const CODE_FRAME = /\n[ >]*(?:\d+ \|(?: .*)?|\| *\^+)(?=\n|$)/g;
/** Matches a token that could be an id, and is not a plain word. */
const TOKEN = /(?<![\w-])(?=[\w-]{8})(?=[\w-][a-z_-]*[A-Z\d]|\d)[\w-]+/g;
const POSITION = /(\.[cm]?[jt]sx?|\.json):\d+(?::\d+)?/g;
const SYSTEM_FOLDER =
  /^\/(tmp|var|private|home|Users|root|usr|opt|etc|srv|mnt|run|proc|dev|nix|Volumes|builds|workspaces?)\/./;

const DAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*';
const CLOCK = String.raw`\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s?[AP]M\b)?(?: ?(?:Z|GMT|UTC)\b)?(?:(?:GMT)?[+-]\d\d:?\d\d)?(?: \([A-Z][\w ]+ Time\))?`;
const DATE = String.raw`\d{4}-\d\d-\d\d|\d{1,2}\/\d{1,2}\/\d{4}|(?:${DAY},? )?(?:${MONTH} \d{1,2},?|\d{1,2} ${MONTH}) \d{4}`;
const NUMBER = String.raw`(?:\d{1,3}(?:,\d{3}){1,10}|\d+)(?:\.\d+)?(?:e[+-]?\d+)?`;
const SPAN = String.raw`${NUMBER}(?: ?(?:[n\xb5um]s|(?:milli)?seconds?|secs?|minutes?|mins?|hours?|days?)|[smhd])\b`;
/** After one of these a number is a name, as in `TLS 1.0` and `SHA-1`. */
const NAMES_A_NUMBER = String.raw`(?<!\b(?:v|version|tls|ssl|http|node(?:\.js)?|sha|aes|utf|es|status|argument|parameter)[ /-]?[\d.]*)`;

/** Applied in order, with the longer forms first, so that their digits are not masked as plain numbers. */
const MASKS: readonly (readonly [RegExp, string])[] = [
  [new RegExp(String.raw`\b(?:(?:${DATE})(?:(?:T|,? )${CLOCK})?|(?<![\d.:])${CLOCK}(?!\d))`, 'g'), '<time>'],
  [/\b(?:\d{1,3}\.){3}\d{1,3}\b/g, '<address>'],
  [/\b0x[\da-f]+\b|\b(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,}\b/gi, '<id>'],
  [
    /(\b(?:\w*_id|id|pid|request|session|job|trace|token)[:=]? ?["'#]?|[a-z]Id[:=] ?["']?)(?<![a-z])(?!(?<= )v\d)[\w-]{0,64}\d[\w-]*/gi,
    '$1<id>',
  ],
  [new RegExp(String.raw`(?<![\w.])${SPAN}(?: ?${SPAN})*`, 'g'), '<duration>'],
  [new RegExp(String.raw`(?<![\w.])${NUMBER} ?(?:[kKMGT]i?B|bytes?)\b`, 'g'), '<size>'],
  [new RegExp(String.raw`(?<![a-z\d.])(?:(?<![\w-])-)?${NAMES_A_NUMBER}${NUMBER}(?![a-z\d]|\.\d)`, 'gi'), '<n>'],
];

/** Returns a function that masks a stored text, for which no source code is known. See `maskPlainText`. */
export function textMasker(root: string | undefined): (text: string) => string {
  const fromRoot = relativeToRoot(root);
  return (text) => detachString(maskPlainText(withoutPositions(fromRoot(text))), MAX_TEXT_LENGTH);
}

/**
 * Makes a text the same from run to run, by masking what changes by itself: paths outside the root, versions and
 * hashes in paths, ports, times, durations, ids and counts. A path is recognised by its form, without reading the disk.
 * The text must have been through `relativeToRoot` and `withoutPositions`.
 */
export function maskPlainText(plain: string): string {
  const text = plain.replaceAll('\r\n', '\n').replace(CODE_FRAME, '');
  const pieces = /[\\/]/.test(text) ? maskOutsidePaths(text).replace(SEPARATOR, '/').split(PROJECT_PATH) : [text];
  return pieces
    .map((piece, index) => (index % 2 === 1 ? maskPath(piece.replaceAll('\\', '/'), true) : maskValues(piece)))
    .join('');
}

/** Returns a function that replaces the root with `.` in each path of a text. */
export function relativeToRoot(root: string | undefined): (text: string) => string {
  if (root === undefined || root.length < 2) return (text) => text;
  const roots = [pathToFileURL(root).href, ...spellingsOf(root)];
  const rootPattern = new RegExp(
    String.raw`${PATH_START}(?:${roots.map(escapeRegExp).join('|')})(?![^\s'"\x60)\],;:/\\])`,
    root.includes('\\') ? 'gi' : 'g',
  );
  return (text) => text.replace(rootPattern, '.');
}

/** Rewrites the paths in a masked text for another root. One that the `original` text spells as `./…` was never absolute. */
export function moveProjectPaths(masked: string, original: string, move: (path: string) => string): string {
  return masked
    .split(PROJECT_PATH)
    .map((piece, index) => {
      if (index % 2 === 0 || !piece.startsWith('./') || original.includes(piece.split('<', 1)[0] as string))
        return piece;
      const moved = move(piece) + (piece.endsWith('/') ? '/' : '');
      return moved.startsWith('..') ? '<path>' : `./${moved}`;
    })
    .join('');
}

/** Turns `app.js:3:7` into `app.js`. */
export function withoutPositions(text: string): string {
  return text.replace(POSITION, '$1');
}

/** A path of Windows also comes with forward slashes, and with the doubled backslashes of JSON. */
function spellingsOf(path: string): string[] {
  return [path, path.replaceAll('\\', '/'), path.replaceAll('\\', '\\\\')];
}

function maskValues(given: string): string {
  let text = given.replace(UUID, '<n>').replace(TOKEN, maskRandomId);
  if (/\d/.test(text)) for (const [pattern, mask] of MASKS) text = text.replace(pattern, mask);
  // Ids and numbers get the same mask, because a random id may happen to contain only digits.
  return text.replaceAll('<id>', '<n>');
}

function maskOutsidePaths(text: string): string {
  return text
    .replace(QUOTED_PATH, (quoted, mark: string, path: string) => (isFilePath(path) ? `${mark}<path>${mark}` : quoted))
    .replace(WINDOWS_PATH, '<path>')
    .replace(ABSOLUTE_PATH, (path) => (isFilePath(path) ? '<path>' : path));
}

/** Whether a path names a file, rather than a route such as `/api/v1`. */
function isFilePath(path: string): boolean {
  if (path[0] !== '/') return true;
  if (/^\/(api|v\d+)\//.test(path)) return false;
  return SYSTEM_FOLDER.test(path) || /\/node_modules\/|\/\.\w|.\/[^/]+\.[a-z]\w{0,4}(:\d+){0,2}[.:]?$/i.test(path);
}
