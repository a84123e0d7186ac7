// A temporary copy of the project, in which no link or path leads back to the original. It is placed at the project's
// absolute path under a temporary directory, so that linked packages outside the project keep their relative position.
// All trials use one copy, and only what has changed is copied again between them.

import { isUtf8 } from 'node:buffer';
import {
  chmodSync,
  constants,
  type Dirent,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { copyFile, lstat, mkdir, readdir, readlink, rename, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { isInside } from '../../base/packages/paths.js';
import { attempt, debug } from '../../base/runtime/debug.js';
import { exists, foldersUpward, readText, realPath } from '../../base/runtime/root.js';
import { errorCode } from '../../base/runtime/stubs.js';
import { escapeRegExp } from '../../base/text/escape.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { announce } from '../progress.js';
import { Deadline } from './deadline.js';
import { NotTried, Stopped } from './plan.js';
import { workspacesOf } from './workspaces.js';

/** Yarn also reads these in the folders above a project. */
const SETTINGS_FILES = ['.npmrc', '.yarnrc', '.yarnrc.yml'];
const FILES_AT_ONCE = 32;

export class ProjectCopy {
  #base: string;
  /** The files and folders that have been copied, or are going to be. */
  readonly #sources: string[] = [];
  /** The stamp of each fresh copy of a file or directory, keyed by the original's path. See `stampOf`. */
  readonly #stamps = new Map<string, string | undefined>();

  private constructor(
    readonly original: string,
    readonly deadline: Deadline,
  ) {
    this.#base = newBase();
  }

  static async of(original: string, deadline = new Deadline()): Promise<ProjectCopy> {
    let copy: ProjectCopy | undefined;
    try {
      copy = new ProjectCopy(original, deadline);
      await copy.#fill();
      return copy;
    } catch (error) {
      await copy?.remove();
      if (error instanceof Stopped) throw error;
      const isFull = ['ENOSPC', 'EDQUOT'].includes(errorCode(error) ?? '');
      throw new NotTried(
        isFull
          ? `There is no room for a copy of the project in ${tmpdir()}. Free some space, or set TMPDIR to a larger disk.`
          : `The project could not be copied: ${reasonOf(error)}`,
      );
    }
  }

  /**
   * Undoes all changes in the copy, and moves it to a new path, so that no path-keyed cache in tswarn or a test runner
   * applies. If that fails, it removes the copy and returns false.
   */
  async restore(): Promise<boolean> {
    try {
      const base = newBase();
      await rm(base, { recursive: true });
      await rename(this.#base, base);
      this.#base = base;
      await this.#removeStrays(parse(this.original).root);
      await this.#fill();
      return true;
    } catch (error) {
      if (error instanceof Stopped) throw error;
      debug(`could not restore the copy: ${reasonOf(error)}`);
      await this.remove();
      return false;
    }
  }

  /** Maps a path in the original to the same path in the copy. */
  pathOf(path: string): string {
    return join(this.#base, path.slice(parse(path).root.length));
  }

  /** A directory for other temporary files, which is removed with the copy. */
  get scratch(): string {
    return join(this.#base, '.scratch');
  }

  /** Rewrites the paths in an environment, such as those that npm adds to `PATH`, to point into the copy. */
  environment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
    // `$PWD` may reach the project through a symlink.
    const viaLink = (part: string): string =>
      isAbsolute(part) && isInside(realPath(part), this.original) && !isInside(part, this.original)
        ? realPath(part)
        : part;
    const inCopy = (value: string): string =>
      value
        .split(delimiter)
        .map(viaLink)
        .join(delimiter)
        .replace(mentionOf(this.original), () => this.pathOf(this.original));
    const entries = Object.entries(env).map(([name, value]) => [
      name,
      /^(TSWARN_|TMP|TEMP)/.test(name) ? value : value && inCopy(value),
    ]);
    return Object.fromEntries(entries);
  }

  async remove(): Promise<void> {
    const remove = (): Promise<void> =>
      rm(this.#base, { recursive: true, force: true, maxRetries: 5 }).catch((error) =>
        debug(`could not remove the copy: ${reasonOf(error)}`),
      );
    await remove();
    if (!exists(this.#base)) return;
    attempt('unlock the copy', () => makeWritable(this.#base));
    await remove();
    if (exists(this.#base)) announce(`could not remove the copy in ${this.#base}. Remove it by hand.`);
  }

  async #fill(): Promise<void> {
    const packages = [this.original, ...workspacesOf(this.original)];
    const above = foldersUpward(dirname(this.original)).flatMap((folder) =>
      SETTINGS_FILES.map((name) => join(folder, name)),
    );
    const local = packages.flatMap((folder) => localPathsOf(folder).map((path) => resolve(folder, path)));
    for (const path of [this.original, ...above, ...local]) if (exists(path)) this.#include(realPath(path));
    // The list grows during the loop, when a symlink points outside the project.
    for (const source of this.#sources) {
      if (this.#sources.some((other) => other !== source && isInside(source, other))) continue;
      await mkdir(dirname(this.pathOf(source)), { recursive: true });
      await this.#copy(source, statSync(source));
    }
    for (const folder of packages) this.#redirectFullPaths(folder);
  }

  /** Removes files that a trial created in the parent directories of the copied ones. */
  async #removeStrays(folder: string): Promise<void> {
    if (this.#sources.includes(folder)) return;
    for (const entry of await readdir(this.pathOf(folder), { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && this.#sources.some((each) => isInside(each, path))) await this.#removeStrays(path);
      else await this.#clear(path);
    }
  }

  /** Whether this file or directory is unchanged in the copy. If it has changed, it is removed. */
  async #keepIfUntouched(path: string): Promise<boolean> {
    const stamp = stampOf(this.pathOf(path));
    if (stamp === undefined) return false;
    if (stamp === this.#stamps.get(path)) return true;
    await this.#clear(path);
    return false;
  }

  /**
   * Removes a path from the copy. A failure is rethrown without its `code`, so that `#copy` does not take it for an
   * unreadable source file.
   */
  async #clear(path: string): Promise<void> {
    await rm(this.pathOf(path), { recursive: true, force: true }).catch((error) => {
      throw new Error(reasonOf(error));
    });
  }

  /** Rewrites dependencies such as `file:/home/me/lib`, which an install would otherwise link to the real directory. */
  #redirectFullPaths(folder: string): void {
    const file = this.pathOf(join(folder, 'package.json'));
    for (const path of localPathsOf(folder).filter((each) => isAbsolute(each))) {
      const [from, to] = [path, this.pathOf(realPath(path))].map((each) => `:${JSON.stringify(each).slice(1)}`);
      writeFileSync(
        file,
        readText(file).replaceAll(from as string, () => to as string),
      );
    }
  }

  /** Adds a path to copy. An ancestor of the project is not copied, so a link to one sees only the copied parts. */
  #include(path: string): void {
    const isAbove = path !== this.original && isInside(this.original, path);
    if (!isAbove && !this.#sources.some((source) => isInside(path, source))) this.#sources.push(path);
  }

  /** Copies a file, link or directory. Sockets, devices and unreadable files are skipped. */
  async #copy(path: string, type: Pick<Dirent, 'isDirectory' | 'isFile' | 'isSymbolicLink'>): Promise<void> {
    this.deadline.check();
    try {
      if (type.isSymbolicLink()) await this.#copyLink(path);
      else if (type.isFile() && !pointsToRepository(path)) await this.#copyFile(path);
      else if (type.isDirectory() && path !== this.#base) await this.#copyFolder(path);
    } catch (error) {
      // A file may also have been deleted since it was listed.
      if (!['EACCES', 'EPERM', 'ENOENT'].includes(errorCode(error) ?? '')) throw error;
      debug(`left ${path} out of the copy: ${reasonOf(error)}`);
    }
  }

  async #copyFile(path: string): Promise<void> {
    if (await this.#keepIfUntouched(path)) return;
    await copyFile(path, this.pathOf(path), constants.COPYFILE_FICLONE);
    this.#stamps.set(path, stampOf(this.pathOf(path)));
  }

  async #copyFolder(path: string): Promise<void> {
    const entries = await readdir(path, { withFileTypes: true });
    if (await this.#keepIfUntouched(path)) {
      const wanted = new Set(entries.map(({ name }) => name));
      for (const name of await readdir(this.pathOf(path))) {
        // A name that is not valid UTF-8 has no stamp, so the whole project has to be copied again.
        if (name.includes('\ufffd')) throw new Error(`${path} cannot be compared`);
        if (!wanted.has(name)) await this.#clear(join(path, name));
      }
    } else {
      await mkdir(this.pathOf(path), { recursive: true });
      this.#stamps.set(path, stampOf(this.pathOf(path)));
    }
    const files = entries.filter((entry) => entry.isFile());
    while (files.length > 0) {
      // Wait for all of them, so that none is still writing when a failure removes the copy.
      const outcomes = await Promise.allSettled(
        files.splice(0, FILES_AT_ONCE).map((entry) => this.#copy(join(path, entry.name), entry)),
      );
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    }
    for (const entry of entries) if (!entry.isFile()) await this.#copy(join(path, entry.name), entry);
    if (!entries.some(({ name }) => name.includes('\ufffd'))) return;
    for (const name of await readdir(path, 'buffer'))
      if (!isUtf8(name)) await copyByBytes(withName(path, name), withName(this.pathOf(path), name));
  }

  async #copyLink(path: string): Promise<void> {
    const written = await readlink(path);
    await this.#clear(path);
    // Keep links such as `/dev/stdout` unresolved, since their target differs for each process.
    if (/^\/(dev|proc)\//.test(written)) return symlink(written, this.pathOf(path));
    const isDangling = !exists(path);
    const target = isDangling ? resolve(dirname(path), written) : realpathSync(path);
    if (!isDangling) this.#include(target);
    const isFolder = !isDangling && statSync(target).isDirectory();
    const way = relative(dirname(this.pathOf(path)), this.pathOf(target)) || '.';
    await symlink(way, this.pathOf(path), isFolder ? 'junction' : 'file');
  }
}

function newBase(): string {
  return realpathSync(mkdtempSync(join(tmpdir(), 'tswarn-copy-')));
}

/**
 * Returns a value that changes on any write to a file, since programs cannot set `ctime`. For a directory it is just
 * the mode.
 */
function stampOf(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return (
    stats && (stats.isDirectory() ? `${stats.mode}` : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`)
  );
}

/** Returns a pattern that matches this directory, or a path inside it, in a text. */
export function mentionOf(folder: string): RegExp {
  return new RegExp(
    `(?<![\\w.-])${escapeRegExp(folder).replaceAll('\\\\', '[\\\\/]+')}(?![\\w.-])`,
    sep === '/' ? 'g' : 'gi',
  );
}

/** Whether this is the `.git` file of a worktree, which points to the original repository by an absolute path. */
function pointsToRepository(path: string): boolean {
  return /[\\/]\.git$/.test(path) && isAbsolute(readFileSync(path, 'utf8').replace(/^gitdir: /, ''));
}

/** Returns the paths of a package's `file:`, `link:` and `portal:` dependencies, as written. */
function localPathsOf(folder: string): string[] {
  return Object.values(manifestIn(folder)?.specifiers ?? {}).flatMap(
    (specifier) => /^(?:file|link|portal):(.+)/.exec(specifier)?.[1] ?? [],
  );
}

/** Copies a file or directory whose name is not valid UTF-8. Symlinks in it are skipped. */
async function copyByBytes(from: Buffer, to: Buffer): Promise<void> {
  const stats = await lstat(from);
  if (stats.isFile()) await copyFile(from, to);
  if (!stats.isDirectory()) return;
  await mkdir(to);
  for (const name of await readdir(from, 'buffer')) await copyByBytes(withName(from, name), withName(to, name));
}

function withName(folder: string | Buffer, name: Buffer): Buffer {
  return Buffer.concat([Buffer.from(folder), Buffer.from(sep), name]);
}

function makeWritable(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) makeWritable(join(folder, entry.name));
}
