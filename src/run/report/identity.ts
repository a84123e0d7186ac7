// Defines when two warnings count as the same. Grouping, `maxWarnings` and the baseline all use these keys.

import { posix } from 'node:path';
import { locatePackage } from '../../base/packages/paths.js';
import { isAboutLeakedFile, isNodeCode } from '../../core/warning/kind.js';
import type { Entry } from './entry.js';
import { maskPath } from './mask-path.js';

/** What one entry of a baseline accepts. It has no line number, so that moving code does not fail the gate. */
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

/** Returns the key of a group: its class, code, blamed line and text. */
export function groupKey(entry: Identified): string {
  return `${fileOf(entry)}\0${lineOf(entry)}\0${messageKey(entry)}`;
}

/** Returns a key of class, code and text, without the line. */
export function messageKey(entry: Identified): string {
  return `${classOf(entry)}\0${entry.code}\0${withoutPlurals(entry.stableMessage ?? entry.message)}`;
}

export function baselineKeyOf(entry: Identified): BaselineKey {
  const { code, stableMessage, message } = entry;
  return {
    // Normalize, because macOS may store an accent as a separate character.
    file: fileOf(entry)?.normalize(),
    name: classOf(entry),
    code,
    message: code === undefined ? (stableMessage ?? message)?.normalize() : undefined,
  };
}

export function baselineKeyText({ file = '', name, code = '', message }: BaselineKey): string {
  return `${file}\0${name}\0${code}\0${withoutPlurals(message) ?? ''}`;
}

/** Returns a key that is equal for the warnings that a baseline counts as one line. */
export function baselineLineKey(entry: Identified): string {
  return `${baselineKeyText(baselineKeyOf(entry))}\0${lineOf(entry)}`;
}

/** A warning that a package emits while loading has line 0, because any line may happen to load it first. */
export function lineOf({ blame, onLoad }: Identified): number {
  return onLoad ? 0 : (blame?.lineno ?? 0);
}

/** Returns the group without `stableFile`, so that it is identified by its masked path, as generated files are. */
export function withMaskedFile(entry: Entry): Entry {
  return { ...entry, stableFile: undefined };
}

function fileOf({ blame, stableFile, onLoad, package: emittingPackage }: Identified): string | undefined {
  if (onLoad) return `node_modules/${emittingPackage}`;
  if (blame === undefined) return undefined;
  const isInstalled = locatePackage(blame.filename) !== undefined;
  // Outside `node_modules`, a package's path depends on its version and on the package manager.
  if (blame.package !== undefined && !isInstalled)
    return stableFile ?? `node_modules/${blame.package}/…/${maskPath(posix.basename(blame.filename), true)}`;
  if (!isInstalled && blame.filename.startsWith('../') && /\/(tmp|temp|T)\//i.test(blame.filename)) return '<path>';
  return stableFile ?? maskPath(blame.filename, false);
}

/**
 * Returns the class name for keys. Node's deprecations are the same whether pending or not, and a leaked file keeps
 * Node's name.
 */
export function classOf({ name, code, message = '' }: Pick<Entry, 'name' | 'code' | 'message'>): string {
  if (name === 'ResourceWarning' && isAboutLeakedFile(message)) return 'Warning';
  return name === 'PendingDeprecationWarning' && isNodeCode(code) ? 'DeprecationWarning' : name;
}

export function withoutPlurals(text: string | undefined): string | undefined {
  return text?.includes('<n> ') ? text.replace(/(<n> [a-z]+?)(?:ies|es|s|y|e)?\b/g, '$1') : text;
}
