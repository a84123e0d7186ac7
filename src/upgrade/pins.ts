// The places that hold a project to a Node other than the target. They change no verdict, so patterns will do.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fromRoot } from '../base/packages/paths.js';
import { repositoryOf } from '../base/packages/repository.js';
import { attempt } from '../base/runtime/debug.js';
import { readText } from '../base/runtime/read-text.js';
import { escapeRegExp } from '../base/text/escape-regexp.js';
import { compareText } from '../run/report/entry.js';
import type { Pin } from '../run/report/upgrade-outcome.js';
import { foldersBeneath } from './folders-beneath.js';
import { semver } from './updates/libraries.js';

const MAX_DEPTH = 3;
const MAX_TEXT_LENGTH = 200;
const CODE_NAMES = ['fermium', 'gallium', 'hydrogen', 'iron', 'jod', 'krypton'];
const FIRST_NAMED_MAJOR = 14;

/** One line that names versions or ranges of Node, of which one has to admit the target. */
type Mention = readonly [index: number, versions: readonly string[]];
type Reader = (lines: readonly string[]) => Mention[];

/** The line's first group is its versions, which `resolve` may have to look up elsewhere in the file. */
function matching(
  pattern: RegExp,
  resolve = (value: string, _: readonly string[], __: number): string[] => [value],
): Reader {
  return (lines) =>
    lines.flatMap((line, index): Mention[] => {
      const value = pattern.exec(line)?.[1];
      return value === undefined ? [] : [[index, resolve(value, lines, index)]];
    });
}

const READERS: readonly (readonly [file: RegExp, reader: Reader])[] = [
  [/(^|\/)package\.json$/, inManifest],
  [/(^|\/)\.(nvmrc|node-version)$/, matching(/^\s*([^\s#]+)/)],
  [/(^|\/)\.tool-versions$/, matching(/^node(?:js)?\s+([^#]+)/, (value) => value.trim().split(/\s+/))],
  [/(^|\/)\.?(mise|rtx)(\.\w+)?\.toml$/, matching(/^\s*node(?:js)?\s*=\s*([^#]+)/, listIn)],
  [/(^|\/)(\.npmrc|pnpm-workspace\.yaml)$/, matching(/^(?:use-node-version|useNodeVersion)\s*[=:]\s*([^#]+)/, listIn)],
  [
    /(^|[/.])(Docker|Container)file(\.[^/]*)?$/i,
    matching(/^\s*FROM\s+(?:--\S+\s+)*(?:\S+\/)?node:([^\s@]+)/i, inImageTag),
  ],
  [/^\.github\/workflows\/.*\.ya?ml$/, matching(/^[\s-]*(?:\w+: *\{.*)?node(?:[-_]version)?:([^#]*)/, inWorkflow)],
];

export function findPins(root: string, major: number): Pin[] {
  const top = repositoryOf(root) ?? root;
  const folders = new Set([top, join(top, '.github/workflows'), root, ...foldersBeneath(root, MAX_DEPTH)]);
  const files = [...folders].flatMap((folder) =>
    (attempt(`list ${folder}`, () => readdirSync(folder)) ?? []).map((name) => join(folder, name)),
  );
  const pins = files.flatMap((file) => {
    const [, reader] = READERS.find(([name]) => name.test(fromRoot(file, top))) ?? [];
    const lines = reader ? readText(file).split(/\r?\n/) : [];
    return (attempt(`read ${file}`, () => reader?.(lines)) ?? [])
      .filter(([, versions]) => versions.length > 0 && versions.every((each) => excludes(each, major)))
      .map(([index, versions]) => {
        const line = (lines[index] ?? '').trim();
        const text = versions.every((each) => line.includes(each)) ? line : `${line} (${versions.join(', ')})`;
        return { filename: fromRoot(file, root), lineno: index + 1, text: text.slice(0, MAX_TEXT_LENGTH) };
      });
  });
  return pins.sort((a, b) => compareText(a.filename, b.filename) || a.lineno - b.lineno);
}

/** What moves by itself, such as `latest` and `lts/*`, excludes nothing. */
function excludes(version: string, major: number): boolean {
  const named = CODE_NAMES.indexOf(version.toLowerCase().replace(/^lts[/-]/, ''));
  const range = semver().validRange(named < 0 ? version : String(FIRST_NAMED_MAJOR + 2 * named));
  return range !== null && !semver().intersects(range, `${major}.x`);
}

function inManifest(lines: readonly string[]): Mention[] {
  const { engines, volta, devEngines } = JSON.parse(lines.join('\n'));
  const runtime = [devEngines?.runtime].flat().find((each) => each?.name === 'node');
  const values = { engines: engines?.node, volta: volta?.node, devEngines: runtime?.version };
  return Object.entries(values).flatMap(([key, value]): Mention[] => {
    const start = lines.findIndex((line) => line.includes(`"${key}"`));
    const index = lines.findIndex((line, at) => at >= start && line.includes(JSON.stringify(value)));
    return typeof value === 'string' ? [[Math.max(index, start), [value]]] : [];
  });
}

/** `20-alpine`, or `${NODE_VERSION}` with the default of that argument. */
function inImageTag(tag: string, lines: readonly string[]): string[] {
  const [, name, fallback = ''] = /^\$\{?(\w+)(?::-([^}]*))?/.exec(tag) ?? [];
  const argument =
    name && new RegExp(`^\\s*ARG\\s+${escapeRegExp(name)}=["']?([^\\s"']+)`, 'im').exec(lines.join('\n'))?.[1];
  return listIn((name ? argument || fallback : tag).replace(/-.*/, ''));
}

/** A version, or the list of a matrix, on this line or on those below. A reference to a matrix is no range. */
function inWorkflow(value: string, lines: readonly string[], index: number): string[] {
  if (value.trim() !== '') return listIn(value);
  const below = lines.slice(index + 1).map((line) => /^\s*(?:- ([^#:]+)|#)/.exec(line));
  const end = below.indexOf(null);
  return below.slice(0, end < 0 ? undefined : end).flatMap((match) => listIn(match?.[1] ?? ''));
}

function listIn(text: string): string[] {
  return text
    .replace(/["'[\]]|\}\s*$/g, '')
    .split(',')
    .map((each) => each.trim())
    .filter(Boolean);
}
