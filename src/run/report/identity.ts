// When two warnings are the same one. Groups, `maxWarnings` and the baseline all go by this file.

import { posix } from 'node:path';
import { locatePackage } from '../../base/packages/paths.js';
import { isAboutLeakedFile, isNodeCode } from '../../core/warning/kind.js';
import type { Entry } from './entry.js';
import { maskPath } from './mask-path.js';

/** A warning without its line: what one entry of a baseline accepts. */
export interface BaselineKey {
  /** Absent for warnings that have no site. */
  readonly file?: string | undefined;
  readonly name: string;
  readonly code?: string | undefined;
  /** Present only where there is no code. */
  readonly message?: string | undefined;
}

type Identified = Pick<
  Entry,
  'name' | 'code' | 'message' | 'stableMessage' | 'blame' | 'stableFile' | 'package' | 'onLoad'
>;

/** Equal for the members of one group: a class, a code, a blamed line and a text. */
export function groupKey(entry: Identified): string {
  return `${fileOf(entry)}\0${lineOf(entry)}\0${messageKey(entry)}`;
}

/** Equal for warnings with one class, code and text, whatever their line. */
export function messageKey(entry: Identified): string {
  return `${classOf(entry)}\0${entry.code}\0${withoutPlurals(entry.stableMessage ?? entry.message)}`;
}

export function baselineKeyOf(entry: Identified): BaselineKey {
  const { code, stableMessage, message } = entry;
  return {
    // macOS may spell an accent as a character of its own.
    file: fileOf(entry)?.normalize(),
    name: classOf(entry),
    code,
    message: code === undefined ? (stableMessage ?? message)?.normalize() : undefined,
  };
}

export function baselineKeyText({ file = '', name, code = '', message }: BaselineKey): string {
  return `${file}\0${name}\0${code}\0${withoutPlurals(message) ?? ''}`;
}

/** Equal for the warnings that a baseline counts as one line. */
export function baselineLineKey(entry: Identified): string {
  return `${baselineKeyText(baselineKeyOf(entry))}\0${lineOf(entry)}`;
}

/** What a package says as it loads is one warning, whichever line happened to load it first. */
export function lineOf({ blame, onLoad }: Identified): number {
  return onLoad ? 0 : (blame?.lineno ?? 0);
}

/** The same group, known by nothing but the form of its path. That is how a file is known that a build or a test makes. */
export function withMaskedFile(entry: Entry): Entry {
  return { ...entry, stableFile: undefined };
}

function fileOf({ blame, stableFile, onLoad, package: raiser }: Identified): string | undefined {
  if (onLoad) return `node_modules/${raiser}`;
  if (blame === undefined) return undefined;
  const isInstalled = locatePackage(blame.filename) !== undefined;
  // Where a package lies depends on its version and on the package manager.
  if (blame.package !== undefined && !isInstalled)
    return stableFile ?? `node_modules/${blame.package}/…/${maskPath(posix.basename(blame.filename), true)}`;
  if (!isInstalled && /^(\.\.\/)+(.*\/)?(tmp|temp|T)\//i.test(blame.filename)) return '<path>';
  return stableFile ?? maskPath(blame.filename, false);
}

/** One of Node's codes is the same warning whether it is pending or not. A leaked file keeps the name that Node gives it. */
export function classOf({ name, code, message = '' }: Pick<Entry, 'name' | 'code' | 'message'>): string {
  if (name === 'ResourceWarning' && isAboutLeakedFile(message)) return 'Warning';
  return name === 'PendingDeprecationWarning' && isNodeCode(code) ? 'DeprecationWarning' : name;
}

export function withoutPlurals(text: string | undefined): string | undefined {
  return text?.includes('<n> ') ? text.replace(/(<n> [a-z]+?)(?:ies|es|s|y|e)?\b/g, '$1') : text;
}
