// Finds the lines that pin a project to a Node version other than the target. They do not affect the verdict.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fromRoot } from '../../base/packages/paths.js';
import { repositoryOf } from '../../base/packages/repository.js';
import { attempt } from '../../base/runtime/debug.js';
import { isRecord } from '../../base/runtime/is-record.js';
import { exists, readText } from '../../base/runtime/root.js';
import { compareText } from '../../run/report/entry.js';
import type { Pin } from '../../run/report/upgrade-outcome.js';
import { foldersBeneath } from '../folders-beneath.js';
import { semver } from '../updates/libraries.js';
import { inCiFile } from './ci-files.js';
import { inDockerfile } from './docker.js';
import type { Mention } from './mention.js';

const MAX_DEPTH = 3;
const MAX_TEXT_LENGTH = 200;
const CODE_NAMES = ['fermium', 'gallium', 'hydrogen', 'iron', 'jod', 'krypton'];
const FIRST_NAMED_MAJOR = 14;

type Reader = (lines: readonly string[]) => Mention[];

/** Creates a reader whose pattern captures a line's versions in its first group. `split` separates them. */
function matching(pattern: RegExp, split = (value: string): string[] => [value]): Reader {
  return (lines) =>
    lines.flatMap((line, index): Mention[] => {
      const value = pattern.exec(line)?.[1];
      return value === undefined ? [] : [[index, split(value)]];
    });
}

const READERS: readonly (readonly [file: RegExp, reader: Reader])[] = [
  [/(^|\/)package\.json$/, inManifest],
  [/(^|\/)\.(nvmrc|node-version)$/, matching(/^\s*([^\s#]+)/)],
  [/(^|\/)\.tool-versions$/, matching(/^node(?:js)?\s+([^#]+)/, (value) => value.trim().split(/\s+/))],
  [/(^|\/)\.?(mise|rtx)(\/config|\/conf\.d\/[\w-]+)?(\.\w+){0,2}\.toml$/, inMise],
  [/(^|\/)(\.npmrc|pnpm-workspace\.yaml)$/, matching(/^(?:use-node-version|useNodeVersion)\s*[=:]\s*([^#]+)/, listIn)],
  // Bounded input: the path of a file that exists.
  [/(^|[/._-])(Docker|Container)file([._-][^/]*)?$/i, inDockerfile],
  // Bounded input: the path of a file that exists.
  [/^\.(github\/workflows|gitlab)\/.*\.ya?ml$|(^|\/)action\.ya?ml$|\.gitlab-ci\.ya?ml$/, inCiFile],
];

/** The hidden directories that hold such files. */
const HIDDEN_FOLDERS = ['.github', '.gitlab', '.config', '.mise', '.docker', '.devcontainer'];

export function findPins(root: string, major: number): Pin[] {
  const top = repositoryOf(root) ?? root;
  const hidden = [top, root].flatMap((folder) => HIDDEN_FOLDERS.map((name) => join(folder, name))).filter(exists);
  const folders = new Set([top, ...[root, ...hidden].flatMap((each) => [each, ...foldersBeneath(each, MAX_DEPTH)])]);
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

/** Whether a version or range rules out the target. Moving tags, such as `latest` and `lts/*`, never do. */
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

/** A tool's entry is a version, a table with a `version`, or a list of either. */
function inMise(lines: readonly string[]): Mention[] {
  const { parse }: typeof import('smol-toml') = require('smol-toml');
  const { tools } = parse(lines.join('\n'));
  const entry = isRecord(tools) ? (tools.node ?? tools.nodejs ?? tools['core:node']) : undefined;
  const versions = [entry ?? []].flat().map((each) => String(isRecord(each) ? each.version : each));
  const start = lines.findIndex((line) => /^(\[*tools\.)?["']?(core:)?node(js)?["'\] =.]/.test(line.trim()));
  const index = lines.findIndex((line, at) => at >= start && line.includes(versions[0] ?? ''));
  return [[index, versions]];
}

function listIn(text: string): string[] {
  return text
    .replace(/["'[\]]/g, '')
    .split(',')
    .map((each) => each.trim())
    .filter(Boolean);
}
