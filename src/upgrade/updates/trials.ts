// One trial is a fresh copy of the project, some updates, and the command in it.
import { join } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { isInside } from '../../base/packages/paths.js';
import { setProjectRoot } from '../../base/runtime/root.js';
import { shellWord } from '../../base/text/shell.js';
import type { WatchedCommand } from '../../run/command/command-run.js';
import { interruption } from '../../run/command/run-child.js';
import type { Change } from '../../run/report/upgrade-outcome.js';
import type { Settings } from '../../settings/read-settings.js';
import { newFailures } from '../compare.js';
import { failuresOf, type SeenFailure } from '../failures.js';
import type { InstalledNode } from '../find-node.js';
import { type Observation, observe } from '../observe.js';
import { announce } from '../progress.js';
import { RemovedApis } from '../removed-apis.js';
import { onlyExitCode, ranElsewhere } from '../upgrade.js';
import { ORIGINAL_VARIABLE } from '../witness-log.js';
import { changesBetween } from './dependency-tree.js';
import { type Finding, Layout } from './findings.js';
import { NotTried } from './not-tried.js';
import { findManager, type PackageManager } from './package-managers.js';
import { mentionOf, ProjectCopy } from './project-copy.js';
import { type ManagerOutput, runManager } from './run-manager.js';
import type { Step } from './steps.js';

/** What the project does as it is. */
export interface Starting {
  readonly settings: Settings;
  readonly command: WatchedCommand;
  readonly today: Observation;
  /** The major by which a removal counts. */
  readonly major: number;
  /** Given for an upgrade. */
  readonly target?: InstalledNode;
}

export type Trial =
  /** Nothing was run, since these steps failed, each for its reason, or changed nothing. */
  | { readonly skipped: ReadonlyMap<Step, string | undefined> }
  | {
      readonly skipped?: undefined;
      readonly changes: ReadonlyMap<Step, readonly Change[]>;
      readonly findings: readonly Finding[];
      /** What newly fails on today's Node. The target has then not been tried. */
      readonly broken: Finding | undefined;
      /** The tests of each failure on the target, by its key. */
      readonly tests: ReadonlyMap<string, readonly string[] | undefined>;
    };

export class Trials {
  /** A copy in which nothing has been installed or run yet. */
  #unused: ProjectCopy | undefined;
  #manager: PackageManager | undefined;
  #count = 0;

  constructor(
    readonly starting: Starting,
    readonly project: Layout,
  ) {}

  get manager(): PackageManager {
    this.#manager ??= findManager(this.project.top);
    return this.#manager;
  }

  /** Asks the registry. An empty cache keeps an old answer from passing for today's. */
  async ask(args: string[]): Promise<ManagerOutput> {
    const copy = await this.#copy();
    const variables = { npm_config_cache: join(copy.scratch, 'cache'), npm_config_fetch_retries: '0' };
    return this.#runManager(copy, args, variables);
  }

  /** Without steps, it shows what the copy does by itself. */
  async run(steps: readonly Step[]): Promise<Trial> {
    const copy = await this.#copy();
    this.#unused = undefined;
    try {
      for (const step of steps) {
        const args = [...step.args, ...(this.manager.trialFlags ?? [])];
        const { hasSucceeded, complaint } = await this.#runManager(
          copy,
          args,
          this.manager.variables(this.project.top),
        );
        if (!hasSucceeded) return { skipped: new Map([[step, `${this.commandOf(step)} failed: ${complaint}`]]) };
      }
      const { top, root, cwd } = this.project;
      const layout = new Layout(copy.pathOf(top), copy.pathOf(root), copy.pathOf(cwd));
      const changes = new Map(
        steps.map((step) => [step, changesBetween(this.project.treeOf(step.direct), layout.treeOf(step.direct))]),
      );
      const idle = steps.filter((step) => changes.get(step)?.length === 0);
      if (idle.length > 0) return { skipped: new Map(idle.map((step) => [step, undefined])) };

      announce(
        `trial ${++this.#count}: ${steps.map((step) => this.commandOf(step)).join('; ') || 'the copy as it is'}`,
      );
      setProjectRoot(layout.root);
      return { changes, ...(await this.#runCommand(copy, layout)) };
    } finally {
      setProjectRoot(this.project.root);
      copy.remove();
    }
  }

  commandOf({ args }: Step): string {
    return [this.manager.program, ...args].map(shellWord).join(' ');
  }

  close(): void {
    this.#unused?.remove();
  }

  async #copy(): Promise<ProjectCopy> {
    const { file, args } = this.starting.command;
    const { top, root, cwd } = this.project;
    const scripts = [top, root, cwd].flatMap((folder) => manifestIn(folder)?.scripts ?? []);
    if (!isInside(cwd, top) || [file, ...args, ...scripts].some((text) => mentionOf(top).test(text)))
      throw reachesOriginal(top);
    this.#unused ??= await ProjectCopy.of(top);
    return this.#unused;
  }

  async #runManager(copy: ProjectCopy, args: string[], variables: NodeJS.ProcessEnv): Promise<ManagerOutput> {
    stopIfInterrupted();
    const output = await runManager(this.manager.program, args, copy.pathOf(this.project.cwd), {
      ...copy.environment(this.starting.command.env),
      ...variables,
    });
    stopIfInterrupted();
    return output;
  }

  async #runCommand(copy: ProjectCopy, layout: Layout): Promise<Omit<Trial & { skipped?: undefined }, 'changes'>> {
    const { starting } = this;
    const { target, major } = starting;
    const { file } = starting.settings;
    // What happens in a copy is none of the business of a run around this one.
    const settings = {
      ...starting.settings,
      run: undefined,
      root: layout.root,
      file: file && isInside(file, this.project.top) ? copy.pathOf(file) : file,
    };
    const env = { ...copy.environment(starting.command.env), [ORIGINAL_VARIABLE]: this.project.top };
    const runOn = async (node: InstalledNode | undefined): Promise<Observation> => {
      stopIfInterrupted();
      const run = await observe(
        settings,
        { ...starting.command, env, cwd: layout.cwd },
        { isShown: false, target: node },
      );
      stopIfInterrupted();
      const strayed = run.processes.find((each) => each.strayed)?.strayed;
      if (strayed !== undefined) throw reachesOriginal(strayed);
      const doubt =
        (node && ranElsewhere(run, node)) ??
        (run.code === 0 && !settings.allowIncomplete ? run.report.incomplete[0] : undefined);
      if (doubt !== undefined) throw new NotTried(`A run in the copy proves nothing. ${doubt}`);
      return run;
    };

    const today = await runOn(undefined);
    const warnings = layout.findingsIn(today.report, major);
    const [broken] = failuresBeyond(today, starting.today);
    const failures =
      target === undefined || broken !== undefined
        ? []
        : failuresBeyond(await runOn(target), today, new RemovedApis(today, major));
    return {
      findings: [...failures.map((failure) => layout.findingOf(failure)), ...warnings],
      broken: broken && { ...layout.findingOf(broken), label: broken.message },
      tests: new Map(failures.map((failure) => [layout.findingOf(failure).key, failure.tests])),
    };
  }
}

/** A run that fails without saying why may have ended anywhere, even if the one before it did too. */
function failuresBeyond(run: Observation, before: Observation, removed?: RemovedApis): SeenFailure[] {
  const failures = newFailures(run, [before], removed);
  const isAccountedFor = run.code === 0 || (before.code !== 0 && failuresOf(run).some(({ isCertain }) => isCertain));
  return failures.length > 0 || isAccountedFor ? failures : [onlyExitCode(run)];
}

function reachesOriginal(path: string): NotTried {
  return new NotTried(
    `In a copy, the command would still reach the project itself, at ${path}. Run it there, with relative paths.`,
  );
}

function stopIfInterrupted(): void {
  if (interruption() !== undefined) throw new NotTried('It was interrupted.');
}
