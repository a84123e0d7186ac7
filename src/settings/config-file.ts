import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isRecord } from '../base/runtime/is-record.js';
import { exists, foldersUpward } from '../base/runtime/root.js';
import { errorCode } from '../base/runtime/stubs.js';
import { reasonOf } from '../base/text/usage-error.js';
import { type FileKind, fileError, parseJson, readTextFile } from './text-file.js';

export interface ConfigFile {
  readonly path: string;
  readonly values: Record<string, unknown>;
}

const CONFIG: FileKind = {
  noun: 'config file',
  maxMegabytes: 1,
  whenMissing: 'Correct the path, or use "none" to run without a config file.',
  whenDamaged: 'Correct the file, or set TSWARN_CONFIG=none to run without it.',
};

/** A package.json may be large for reasons that have nothing to do with tswarn. */
const MANIFEST: FileKind = { ...CONFIG, maxMegabytes: 64 };

/**
 * Searches upwards from the working directory for a config file. Without one, returns the nearest package directory.
 */
export function findConfigFile(): { file?: ConfigFile; packageFolder?: string } {
  let packageFolder: string | undefined;
  for (const folder of foldersUpward()) {
    const own = ownFileIn(folder);
    if (own !== undefined) return { file: readConfigFile(own) };

    const manifest = join(folder, 'package.json');
    if (!exists(manifest)) continue;
    packageFolder ??= folder;
    const values = mayHoldSettings(manifest) ? readValues(manifest) : undefined;
    if (values !== undefined) return { file: checked(manifest, values) };
  }
  return { packageFolder };
}

/** Returns the path of the config file that applies in a directory, without validating it. */
export function nearestConfigPath(start: string): string | undefined {
  for (const folder of foldersUpward(start)) {
    const manifest = join(folder, 'package.json');
    const path = ownFileIn(folder) ?? (exists(manifest) && mayHoldSettings(manifest) ? manifest : undefined);
    if (path !== undefined) return path;
  }
  return undefined;
}

export function readConfigFile(path: string): ConfigFile {
  const values = readValues(path);
  if (values !== undefined) return checked(path, values);
  throw fileError(path, CONFIG, 'It has no "tswarn" key.', 'Add one, or name another file.');
}

function ownFileIn(folder: string): string | undefined {
  return ['tswarn.toml', 'tswarn.json'].map((name) => join(folder, name)).find(exists);
}

function readValues(path: string): unknown {
  if (basename(path) === 'package.json') {
    const manifest = parseJson(readTextFile(path, MANIFEST), path, MANIFEST);
    return isRecord(manifest) ? manifest.tswarn : undefined;
  }
  const text = readTextFile(path, CONFIG);
  if (path.toLowerCase().endsWith('.toml')) return parseToml(text, path);
  return text.trim() === '' ? {} : parseJson(text, path, CONFIG);
}

/** Whether a package.json seems to have a "tswarn" key. One that is invalid or forbidden is skipped unless it does. */
function mayHoldSettings(manifest: string): boolean {
  try {
    const text = readFileSync(manifest, 'utf8').replaceAll('\0', '');
    if (!text.includes('"tswarn"')) return false;
    try {
      return 'tswarn' in JSON.parse(text);
    } catch {
      return /"tswarn"\s*:\s*\{/.test(text);
    }
  } catch (error) {
    // Any other error may be temporary, and skipping the file could silently drop a gate.
    return !['EACCES', 'EPERM', 'EISDIR', 'ERR_ACCESS_DENIED'].includes(errorCode(error) ?? '');
  }
}

function parseToml(text: string, path: string): unknown {
  const toml: { parse(text: string): unknown } = require('smol-toml');
  try {
    return toml.parse(text);
  } catch (error) {
    const { line, column } = error as { line?: number; column?: number };
    const fault = reasonOf(error).replace('Invalid TOML document: ', '');
    const problem = `It is not TOML: ${fault}${line === undefined ? '' : ` at line ${line}, column ${column}`}.`;
    const fix = /escape/.test(fault)
      ? "Put text that has a backslash in 'single quotes'."
      : /invalid value/.test(fault)
        ? 'Put text in quotes, as in filters = ["ignore::DEP0040"].'
        : undefined;
    throw fileError(path, CONFIG, problem, fix);
  }
}

function checked(path: string, values: unknown): ConfigFile {
  if (isRecord(values)) return { path, values };
  throw fileError(path, CONFIG, 'The settings are not an object.', 'Write them as { "filters": ["error"] }.');
}
