// A copy of the project, from which nothing leads back to the original. It lies at the project's own path beneath a
// temporary folder, so that whatever else is copied keeps its place relative to it.

import { isUtf8 } from 'node:buffer';
import {
  chmodSync,
  constants,
  type Dirent,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { copyFile, lstat, mkdir, readdir, readlink, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { isInside } from '../../base/packages/paths.js';
import { attempt, debug } from '../../base/runtime/debug.js';
import { readText } from '../../base/runtime/read-text.js';
import { errorCode } from '../../base/runtime/real-fs.js';
import { exists, foldersUpward, realPath } from '../../base/runtime/root.js';
import { escapeRegExp } from '../../base/text/escape-regexp.js';
import { reasonOf } from '../../base/text/refusal.js';
import { interruption } from '../../run/command/run-child.js';
import { announce } from '../progress.js';
import { NotTried } from './not-tried.js';
import { workspacesOf } from './workspaces.js';

/** Yarn also reads these in the folders above a project. */
const SETTINGS_FILES = ['.npmrc', '.yarnrc', '.yarnrc.yml'];
const FILES_AT_ONCE = 32;

export class ProjectCopy {
  readonly #base: string;
  /** The files and folders that have been copied, or are going to be. */
  readonly #sources: string[] = [];

  private constructor(readonly original: string) {
    this.#base = realpathSync(mkdtempSync(join(tmpdir(), 'tswarn-copy-')));
  }

  static async of(original: string): Promise<ProjectCopy> {
    let copy: ProjectCopy | undefined;
    try {
      copy = new ProjectCopy(original);
      await copy.#fill();
      return copy;
    } catch (error) {
      copy?.remove();
      const isFull = ['ENOSPC', 'EDQUOT'].includes(errorCode(error) ?? '');
      throw new NotTried(
        isFull
          ? `There is no room for a copy of the project in ${tmpdir()}. Free some space, or set TMPDIR to a larger disk.`
          : `The project could not be copied: ${reasonOf(error)}`,
      );
    }
  }

  /** Where a path of the original is in the copy. */
  pathOf(path: string): string {
    return join(this.#base, path.slice(parse(path).root.length));
  }

  /** A folder for other temporary files, which goes with the copy. */
  get scratch(): string {
    return join(this.#base, '.scratch');
  }

  /** The environment with its paths into the project, such as those that npm has put on `PATH`, led into the copy. */
  environment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
    // `$PWD` has the path by which the user came, which may go through a link.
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

  remove(): void {
    const remove = (): unknown =>
      attempt('remove the copy', () => rmSync(this.#base, { recursive: true, force: true, maxRetries: 5 }));
    remove();
    if (!exists(this.#base)) return;
    attempt('unlock the copy', () => makeWritable(this.#base));
    remove();
    if (exists(this.#base)) announce(`could not remove the copy in ${this.#base}. Remove it by hand.`);
  }

  async #fill(): Promise<void> {
    const packages = [this.original, ...workspacesOf(this.original)];
    const above = foldersUpward(dirname(this.original)).flatMap((folder) =>
      SETTINGS_FILES.map((name) => join(folder, name)),
    );
    const local = packages.flatMap((folder) => localPathsOf(folder).map((path) => resolve(folder, path)));
    for (const path of [this.original, ...above, ...local]) if (exists(path)) this.#include(realPath(path));
    // A link that leads outside adds to the list.
    for (const source of this.#sources) {
      await mkdir(dirname(this.pathOf(source)), { recursive: true });
      await this.#copy(source, statSync(source));
    }
    for (const folder of packages) this.#redirectFullPaths(folder);
  }

  /** An install would link a dependency such as `file:/home/me/lib` to the real folder again. */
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

  /** A folder above the project is not copied: a link to it leads to as much of it as the copy has. */
  #include(path: string): void {
    const isAbove = path !== this.original && isInside(this.original, path);
    if (!isAbove && !this.#sources.some((source) => isInside(path, source))) this.#sources.push(path);
  }

  /** Sockets and the like are left out, and so is what this user may not read. */
  async #copy(path: string, type: Pick<Dirent, 'isDirectory' | 'isFile' | 'isSymbolicLink'>): Promise<void> {
    if (interruption() !== undefined) throw new Error('interrupted');
    try {
      if (type.isSymbolicLink()) await this.#copyLink(path);
      else if (type.isFile() && !pointsToRepository(path))
        await copyFile(path, this.pathOf(path), constants.COPYFILE_FICLONE);
      else if (type.isDirectory() && path !== this.#base) await this.#copyFolder(path);
    } catch (error) {
      // A file may also have gone since it was listed.
      if (!['EACCES', 'EPERM', 'ENOENT'].includes(errorCode(error) ?? '')) throw error;
      debug(`left ${path} out of the copy: ${reasonOf(error)}`);
    }
  }

  async #copyFolder(path: string): Promise<void> {
    await mkdir(this.pathOf(path), { recursive: true });
    const entries = await readdir(path, { withFileTypes: true });
    const files = entries.filter((entry) => entry.isFile());
    while (files.length > 0) {
      // All have to be over before a failure removes the copy.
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
    // A log may be a link to `/dev/stdout`, which means another thing to each process.
    if (/^\/(dev|proc)\//.test(written)) return symlink(written, this.pathOf(path));
    const isDangling = !exists(path);
    const target = isDangling ? resolve(dirname(path), written) : realpathSync(path);
    if (!isDangling) this.#include(target);
    const isFolder = !isDangling && statSync(target).isDirectory();
    const way = relative(dirname(this.pathOf(path)), this.pathOf(target)) || '.';
    // A folder that is copied after one inside it has that one's links already.
    await rm(this.pathOf(path), { force: true });
    await symlink(way, this.pathOf(path), isFolder ? 'junction' : 'file');
  }
}

/** Matches the path where a text names it, or something beneath it. */
export function mentionOf(folder: string): RegExp {
  return new RegExp(
    `(?<![\\w.-])${escapeRegExp(folder).replaceAll('\\\\', '[\\\\/]+')}(?![\\w.-])`,
    sep === '/' ? 'g' : 'gi',
  );
}

/** The `.git` of a worktree is a file that names the original's repository by its full path. */
function pointsToRepository(path: string): boolean {
  return /[\\/]\.git$/.test(path) && isAbsolute(readFileSync(path, 'utf8').replace(/^gitdir: /, ''));
}

/** The folders and archives that a package takes from the disk, as it writes them. */
function localPathsOf(folder: string): string[] {
  return Object.values(manifestIn(folder)?.specifiers ?? {}).flatMap(
    (specifier) => /^(?:file|link|portal):(.+)/.exec(specifier)?.[1] ?? [],
  );
}

/** For a name that is not UTF-8, and so cannot be a string. A link among those is left out. */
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
