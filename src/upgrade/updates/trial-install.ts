// Installs updates in a copy of the project, applies its patches, and checks that the intended versions are there.

import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { pathNameIn } from '../../base/runtime/variable-names.js';
import { type Action, actionsOf, commandLineOf } from './actions.js';
import { changesBetween, type Installed, type TreeChange } from './dependency-tree.js';
import type { ProjectLayout } from './findings.js';
import { deleteInYaml, semver, setInYaml } from './libraries.js';
import { linkTargetOf } from './own-packages.js';
import type { Argv, PackageManager } from './package-managers.js';
import { isOutgrown, type Patch, patchersOf, patchesOf } from './patches.js';
import { NotTried, type Step } from './plan.js';
import type { ProjectCopy } from './project-copy.js';
import type { ManagerOutput } from './run-manager.js';
import type { Skipped, TrialState } from './search.js';
import { workspacesOf } from './workspaces.js';

/** Runs a command in the copy. `folder` is a directory of the real project, which is mapped into the copy. */
export type RunInCopy = (command: Argv, folder: string, variables: NodeJS.ProcessEnv) => Promise<ManagerOutput>;

export class TrialInstall {
  /** The patches that have failed to apply, or that the package manager has refused. */
  readonly #failedPatches = new Set<Patch>();

  constructor(
    readonly project: ProjectLayout,
    readonly copy: ProjectCopy,
    readonly manager: PackageManager,
    readonly run: RunInCopy,
  ) {}

  /** Installs the steps. `layout` is that of the copy. Without steps, it runs a plain install. */
  async make(
    steps: readonly Step[],
    layout: ProjectLayout,
  ): Promise<Skipped | Pick<TrialState, 'changes' | 'stalePatches'>> {
    const { project, manager } = this;
    if (steps.length === 0) await this.#runManager(manager.install);
    for (const action of actionsOf(steps, project, manager)) {
      const failure = await this.#perform(action);
      if (failure !== undefined) return { skipped: new Map([[action.step, failure]]) };
    }
    this.#restoreLinks();

    const changes = new Map(
      steps.map((step) => [step, changesBetween(project.treeOf(step.direct), layout.treeOf(step.direct))]),
    );
    const skipped = new Map<Step, string | undefined>();
    for (const [step, changed] of changes) {
      const reason = whyNotInstalled(step, layout.treeOf(step.direct), changed);
      if (reason !== undefined || changed.length === 0) skipped.set(step, reason);
    }
    if (skipped.size > 0) return { skipped };

    const all = [...changes.values()].flat();
    await this.#applyPatches(all);
    const stale = patchesOf(project.top).filter((patch) => this.#failedPatches.has(patch) || isOutgrown(patch, all));
    // A patch also fails if its package has only moved in the tree. Then the cause is unknown, so it is listed for
    // every step.
    const concerns = (patch: Patch, changed: readonly TreeChange[]): boolean =>
      changed.some((each) => each.package === patch.package) || !all.some((each) => each.package === patch.package);
    const filesFor = (changed: readonly TreeChange[]): string[] =>
      stale.filter((patch) => concerns(patch, changed)).map(({ file }) => file);
    return { changes, stalePatches: new Map([...changes].map(([step, changed]) => [step, filesFor(changed)])) };
  }

  /** Performs an action. Returns why it failed, if it did. */
  async #perform({ edit, commands }: Action): Promise<string | undefined> {
    if (edit) setInYaml(this.#inCopy(edit.file), edit.keys, edit.value);
    for (const words of commands) {
      let output = await this.#runManager(words);
      while (!output.hasSucceeded && this.#dropRefusedPatches(output.all)) output = await this.#runManager(words);
      if (!output.hasSucceeded) return `${commandLineOf(words)} failed: ${output.errorLine}`;
    }
    return undefined;
  }

  #runManager(words: Argv): Promise<ManagerOutput> {
    const { program, trialFlags = [], variables, updateVariables } = this.manager;
    const flags = words[0] === program && !words.includes('config') ? trialFlags : [];
    return this.run([...words, ...flags], this.project.cwd, { ...updateVariables, ...variables(this.project.top) });
  }

  /**
   * pnpm refuses to install while a patch is unused or fails. This removes those that its error names, and returns
   * whether there were any.
   */
  #dropRefusedPatches(output: string): boolean {
    if (!/ERR_PNPM_\w{0,20}PATCH/.test(output)) return false;
    const before = this.#failedPatches.size;
    for (const patch of patchesOf(this.project.top)) {
      const { entry, file } = patch;
      if (!entry || ![basename(file), entry.keys.at(-1) as string].some((text) => output.includes(text))) continue;
      deleteInYaml(this.#inCopy(entry.file), entry.keys);
      this.#failedPatches.add(patch);
    }
    return this.#failedPatches.size > before;
  }

  async #applyPatches(changes: readonly TreeChange[]): Promise<void> {
    const { top } = this.project;
    for (const { folder, line, patches } of patchersOf(top)) {
      const bins = [folder, top].map((each) => this.copy.pathOf(join(each, 'node_modules/.bin')));
      const shell = process.platform === 'win32' ? ['cmd', '/d', '/s', '/c'] : ['sh', '-c'];
      const pathName = pathNameIn(process.env);
      // Outside CI, patch-package exits with 0 when a patch fails.
      const variables = { CI: 'true', [pathName]: [...bins, process.env[pathName]].join(delimiter) };
      const { hasSucceeded, all, errorLine } = await this.run([...shell, line], folder, variables);
      if (hasSucceeded) continue;
      const failed = patches.filter((patch) => all.includes(basename(patch.file)) || isOutgrown(patch, changes));
      if (failed.length === 0) throw new NotTried(`The project's patches could not be applied in a copy: ${errorLine}`);
      for (const patch of failed) this.#failedPatches.add(patch);
    }
  }

  /** An install undoes `npm link` and `yarn link`, and may put the registry's package of that name in its place. */
  #restoreLinks(): void {
    const { project, copy } = this;
    for (const folder of [project.top, ...workspacesOf(project.top)]) {
      for (const name of Object.keys(manifestIn(folder)?.specifiers ?? {}).filter((each) => project.isOwn(each))) {
        const target = linkTargetOf(name, folder, project.top);
        if (target === undefined || linkTargetOf(name, copy.pathOf(folder), copy.pathOf(project.top))) continue;
        const link = copy.pathOf(join(folder, 'node_modules', name));
        rmSync(link, { recursive: true, force: true });
        mkdirSync(dirname(link), { recursive: true });
        symlinkSync(copy.pathOf(target), link, 'junction');
      }
    }
  }

  #inCopy(file: string): string {
    return this.copy.pathOf(join(this.project.top, file));
  }
}

/** A package manager may exit with 0 and still not install a version, as when it does not read an override. */
export function whyNotInstalled(
  { intended = [], isRefresh }: Step,
  tree: readonly Installed[],
  changes: readonly TreeChange[],
): string | undefined {
  // A refresh chooses its own versions, so accept any change.
  if (isRefresh && changes.length > 0) return undefined;
  for (const { name, version, parent } of intended) {
    const copies = tree.filter((each) => each.name === name);
    const beneathParent = copies.filter(({ chain }) => chain.at(-2) === parent);
    const found = (beneathParent.length > 0 ? beneathParent : copies).map((each) => each.version);
    if (found.length > 0 && !found.some((each) => semver().satisfies(each, `>=${version}`)))
      return `${name} ${version} was to be tried, but the package manager left ${found[0]} installed.`;
  }
  return undefined;
}
