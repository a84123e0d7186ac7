// Masks what changes by itself from one run to the next, in a warning's text and in the path of its file.

import { pathToFileURL } from 'node:url';
import { locatePackage } from '../packages/paths.js';
import { keep } from '../text/clip.js';
import { escapeRegExp } from '../text/escape-regexp.js';

const MAX_MASKED_LENGTH = 20_000;
const MAX_TEXT_LENGTH = 1000;

const PATH_END = String.raw`[^\s'"\x60)\],;]`;
/** A path starts a word. It may follow a colon, but not the one of `https:`. */
const PATH_START = String.raw`(?<![\w/\\.@%~-])`;
const ABSOLUTE_PATH = new RegExp(
  String.raw`${PATH_START}(?:file:\/\/|[A-Za-z]:[\\/]|\\\\(?=\w)|(?:\.\.[\\/])+|\/(?!\/))${PATH_END}+`,
  'g',
);
const QUOTED_PATH = /(['"`])((?:file:\/\/|[A-Za-z]:[\\/]|\/)[^'"`\n]{1,500})\1/g;
const PROJECT_PATH = new RegExp(String.raw`${PATH_START}(?:\.|node_modules)[\\/]${PATH_END}+`, 'g');
const SYSTEM_FOLDER =
  /^\/(tmp|var|private|home|Users|root|usr|opt|etc|srv|mnt|run|proc|dev|nix|Volumes|builds|workspaces?)\/./;

const DAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*';
const CLOCK = String.raw`\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s?[AP]M\b)?(?: ?(?:Z|GMT|UTC)\b)?(?:(?:GMT)?[+-]\d\d:?\d\d)?(?: \([A-Z][\w ]+ Time\))?`;
const DATE = String.raw`\d{4}-\d\d-\d\d|\d{1,2}\/\d{1,2}\/\d{4}|(?:${DAY},? )?(?:${MONTH} \d{1,2},?|\d{1,2} ${MONTH}) \d{4}`;
const NUMBER = String.raw`(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[+-]?\d+)?`;
const SPAN = String.raw`${NUMBER}(?: ?(?:[nµum]s|(?:milli)?seconds?|secs?|minutes?|mins?|hours?|days?)|[smhd])\b`;
/** After one of these a number is a name, as in `TLS 1.0` and `SHA-1`. */
const NAMES_A_NUMBER = String.raw`(?<!\b(?:v|version|tls|ssl|http|node(?:\.js)?|sha|aes|utf|es|status|argument|parameter)[ /-]?[\d.]*)`;

/** In order: the longer forms first, so that their digits are not taken for counts. */
const MASKS: readonly (readonly [RegExp, string])[] = [
  [/(\.[cm]?[jt]sx?|\.json):\d+(?::\d+)?/g, '$1'],
  [/\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi, '<id>'],
  [new RegExp(String.raw`\b(?:(?:${DATE})(?:(?:T|,? )${CLOCK})?|(?<![\d.:])${CLOCK}(?!\d))`, 'g'), '<time>'],
  [/\b(?:\d{1,3}\.){3}\d{1,3}\b/g, '<address>'],
  [/\b0x[\da-f]+\b|\b(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,}\b/gi, '<id>'],
  // Random letters and digits, which change between the two more often than a word does.
  [/(?<![\w-])(?=[\w-]{10})(?:[a-z_-]*\d+[a-z]){3}[\w-]*|\b(?=[a-z\d]{16})(?:[a-z]*\d+[a-z]){2}[a-z\d]*/gi, '<id>'],
  [
    /(\b(?:\w*_id|id|pid|request|session|job|trace|token)[:=]? ?["'#]?|[a-z]Id[:=] ?["']?)(?<![a-z])(?!(?<= )v\d)[\w-]{0,64}\d[\w-]*/gi,
    '$1<id>',
  ],
  [new RegExp(String.raw`(?<![\w.])${SPAN}(?: ?${SPAN})*`, 'g'), '<duration>'],
  [new RegExp(String.raw`(?<![\w.])${NUMBER} ?(?:[kKMGT]i?B|bytes?)\b`, 'g'), '<size>'],
  [new RegExp(String.raw`(?<![a-z\d.])(?:(?<![\w-])-)?${NAMES_A_NUMBER}${NUMBER}(?![a-z\d]|\.\d)`, 'gi'), '<n>'],
];

/**
 * Makes a text the same from run to run, by masking what changes by itself: paths outside the root, versions and
 * hashes in paths, ports, times, durations, ids and counts. A path is told by its form, and never by the disk.
 */
export function textMasker(root: string | undefined): (text: string) => string {
  const roots = root === undefined || root.length < 2 ? [] : [pathToFileURL(root).href, root];
  const rootPattern = new RegExp(
    String.raw`${PATH_START}(?:${roots.map(escapeRegExp).join('|')})(?![^\s'"\x60)\],;:/\\])`,
    'g',
  );
  return (whole) => {
    let text = whole.length > MAX_MASKED_LENGTH && roots.length === 0 ? whole.slice(0, MAX_MASKED_LENGTH) : whole;
    // Before the cut, which would otherwise depend on how long the root's name is.
    if (roots.length > 0) text = text.replace(rootPattern, '.').slice(0, MAX_MASKED_LENGTH);
    if (/[\\/]/.test(text)) text = maskPaths(text);
    if (/\d/.test(text)) for (const [pattern, mask] of MASKS) text = text.replace(pattern, mask);
    // What stands for an id and what stands for a count must not depend on whether it happens to have a letter.
    return keep(text.replaceAll('<id>', '<n>'), MAX_TEXT_LENGTH);
  };
}

function maskPaths(text: string): string {
  return text
    .replace(QUOTED_PATH, (quoted, mark: string, path: string) => (isFilePath(path) ? `${mark}<path>${mark}` : quoted))
    .replace(ABSOLUTE_PATH, (path) => (isFilePath(path) ? '<path>' : path))
    .replace(PROJECT_PATH, (path) => maskPath(path.replaceAll('\\', '/')));
}

/** As against a route, such as `/api/v1`. */
function isFilePath(path: string): boolean {
  if (path[0] !== '/') return true;
  if (/^\/(api|v\d+)\//.test(path)) return false;
  return SYSTEM_FOLDER.test(path) || /\/node_modules\/|\/\.\w|.\/[^/]+\.[a-z]\w{0,4}(:\d+){0,2}[.:]?$/i.test(path);
}

/** A relative path without what a package manager, a bundler or a temporary name put into it. */
export function maskPath(path: string, isInText = true): string {
  const located = locatePackage(path);
  const plain = located === undefined ? path : `node_modules/${located.name}/${located.inner}`;
  return plain
    .replace(
      /(^|\/)(\.?te?mp[-_.\w]*)\/.*/i,
      (_, slash: string, folder: string) => `${slash}${/^\.?te?mp/i.exec(folder)?.[0]}/<path>`,
    )
    .replace(/(?<![a-z\d])(?:(?=[a-f]*\d)[\da-f]{7,}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(?![a-z\d])/gi, '<n>')
    .replace(
      /(?<=[-_.])(?=[\w]*[A-Z\d])(?=\w*[a-z]\w*[A-Z]|\w*\d[a-zA-Z]|[A-Z]{2}\w*\d)[a-zA-Z\d]{6,8}(?=[./]|$)/g,
      (name) => (isCamelCase(name) ? name : '<n>'),
    )
    .replace(isInText ? /\d+\.\d+\.\d+(-[\w.]+?(?=\/))?/g : /(?<=[@/])v?\d+\.\d+\.\d+(?=\/)/g, '<version>');
}

function isCamelCase(name: string): boolean {
  return /^[A-Z]?[a-z]{2,}([A-Z][a-z]+)+$/.test(name);
}

const POSITION = /(\.[cm]?[jt]sx?|\.json):\d+(?::\d+)?/g;

/** The first step of masking: paths start from the root, and have no line number. */
export function plainText(root: string | undefined): (text: string) => string {
  const roots = root === undefined || root.length < 2 ? [] : [pathToFileURL(root).href, root];
  const rootPattern = new RegExp(
    String.raw`${PATH_START}(?:${roots.map(escapeRegExp).join('|')})(?![^\s'"\x60)\],;:/\\])`,
    'g',
  );
  // The cut comes after the root has gone, or it would depend on how long the root's name is.
  return (text) =>
    (roots.length > 0 ? text.replace(rootPattern, '.') : text).slice(0, MAX_MASKED_LENGTH).replace(POSITION, '$1');
}
