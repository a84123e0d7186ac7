// `--apply` changes only what git can restore. This file asks git what is committed, and what has changed since.

import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot } from '../../base/packages/paths.js';
import { gitTopOf } from '../../base/packages/repository.js';
import { exists } from '../../base/runtime/root.js';
import { usageError } from '../../base/text/usage-error.js';
import type { ProjectLayout } from './findings.js';
import { semver } from './libraries.js';
import { PNPM_SETTINGS } from './overrides.js';
import { linkTargetOf } from './own-packages.js';
import { LOCK_FILES } from './package-managers.js';
import { workspacesOf } from './workspaces.js';

const SUBJECT = 'cannot apply updates';
const INSTEAD = 'or use --try-updates, which changes nothing.';

/** A file that differs from the last commit. Its path is relative to the working directory. */
export interface Uncommitted {
  readonly file: string;
  readonly isTracked: boolean;
}

/** Throws a usage error unless git could undo what a package manager does to the project. */
export function checkCanApply(project: ProjectLayout): void {
  const { top } = project;
  const packages = [top, ...workspacesOf(top)];
  const files = [
    ...packages.map((folder) => join(folder, 'package.json')),
    ...[...Object.keys(LOCK_FILES), PNPM_SETTINGS, '.yarnrc.yml'].map((name) => join(top, name)),
  ];
  const changed = uncommittedIn(project, ['--ignored', '--', ...files.map((file) => fromRoot(file, top))]);
  if (changed === undefined || !exists(join(top, 'package.json'))) {
    const problem = `--apply needs git to be able to undo it, and git shows no committed package.json in ${top}.`;
    throw usageError(SUBJECT, problem, `Commit the project first, ${INSTEAD}`);
  }
  if (changed.length > 0) {
    const problem = `git does not show ${changed.map(({ file }) => file).join(', ')} as committed, so it could not undo --apply.`;
    throw usageError(SUBJECT, problem, `Commit that first, ${INSTEAD}`);
  }

  const workspaces = new Set(packages.map((folder) => manifestIn(folder)?.name));
  for (const folder of packages) {
    for (const [name, range] of Object.entries(manifestIn(folder)?.specifiers ?? {})) {
      if (workspaces.has(name) || semver().validRange(range) === null || !linkTargetOf(name, folder, top)) continue;
      const problem = `${name} is linked, and an install would replace it with the registry's package of that name.`;
      throw usageError(SUBJECT, problem, `Unlink it first, ${INSTEAD}`);
    }
  }
}

/** Returns the uncommitted files, by default all in the project that git does not ignore. Undefined if git fails. */
export function uncommittedIn({ top, cwd }: ProjectLayout, selection = ['--', '.']): Uncommitted[] | undefined {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=all'];
  const args = ['--literal-pathspecs', '--no-optional-locks', 'status', ...flags, ...selection];
  const { status, stdout } = spawnSync('git', args, { cwd: top, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status !== 0) return undefined;
  return stdout
    .split('\0')
    .filter(Boolean)
    .map((line) => ({
      file: fromRoot(resolve(gitTopOf(top) ?? top, line.slice(3)), cwd),
      isTracked: !/^[?!]/.test(line),
    }));
}
