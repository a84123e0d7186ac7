// One trial is a fresh copy of the project, some updates, and the command in it.

import { join } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot, isInside } from '../../base/packages/paths.js';
import { setProjectRoot } from '../../base/runtime/root.js';
import { shellWord } from '../../base/text/shell.js';
import type { WatchedCommand } from '../../run/command/command-run.js';
import { interruption } from '../../run/command/run-child.js';
import type { Update } from '../../run/report/upgrade-outcome.js';
import type { Settings } from '../../settings/read-settings.js';
import { newFailures } from '../compare.js';
import { failuresOf, type SeenFailure, withoutKey } from '../failures.js';
import type { InstalledNode } from '../find-node.js';
import { type Observation, observe } from '../observe.js';
import { withProgress } from '../progress.js';
import { RemovedApis } from '../removed-apis.js';
import { type Comparison, onlyExitCode, ranElsewhere } from '../upgrade.js';
import { ORIGINAL_VARIABLE } from '../witness-log.js';
import { changesBetween } from './dependency-tree.js';
import { Layout } from './findings.js';
import { setInYaml } from './libraries.js';
import { NotTried } from './not-tried.js';
import { findManager, type PackageManager, type Words } from './package-managers.js';
import { idOf, type Step } from './plan.js';
import { mentionOf, ProjectCopy } from './project-copy.js';
import { type ManagerOutput, runManager } from './run-manager.js';
import type { Skipped, State } from './search.js';

/** A run in a trial may take this many times as long as the first run did, and at least a minute. */
const TIME_FACTOR = 5;
const MIN_MILLISECONDS = 60_000;

/** What the project does as it is. */
export interface Starting {
  readonly settings: Settings;
  readonly command: WatchedCommand;
  readonly today: Observation;
  /** The major by which a removal counts. */
  readonly major: number;
  /** Both are given for an upgrade. */
  readonly target?: InstalledNode;
  readonly comparison?: Comparison;
}

export class Trials {
  /** A copy in which nothing has been installed or run yet. */
  #unused: Promise<ProjectCopy> | undefined;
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
  async ask(command: Words): Promise<ManagerOutput> {
    const copy = await this.#copy();
    return this.#runManager(copy, command, {
      npm_config_cache: join(copy.scratch, 'cache'),
      npm_config_fetch_retries: '0',
    });
  }

  /** Without steps, it shows what the copy does after an install that changes nothing. */
  async run(steps: readonly Step[]): Promise<State | Skipped> {
    const copy = await this.#copy();
    this.#unused = undefined;
    try {
      const failure = await this.#install(copy, steps);
      if (failure !== undefined) return failure;
      const { top, root, cwd } = this.project;
      const layout = new Layout(copy.pathOf(top), copy.pathOf(root), copy.pathOf(cwd));
      const changes = new Map(
        steps.map((step) => [step, changesBetween(this.project.treeOf(step.direct), layout.treeOf(step.direct))]),
      );
      const idle = steps.filter((step) => changes.get(step)?.length === 0);
      if (idle.length > 0) return { skipped: new Map(idle.map((step) => [step, undefined])) };

      const texts = new Set(steps.map((step) => Object.values(this.describe(step, [])).find(Boolean)));
      setProjectRoot(layout.root);
      const running = (): Promise<State> => this.#runCommand(copy, layout);
      return {
        changes,
        ...(await withProgress(`trial ${++this.#count}`, [...texts].join('; ') || 'the copy as it is', running)),
      };
    } finally {
      setProjectRoot(this.project.root);
      copy.remove();
    }
  }

  describe(step: Step, earlier: readonly Step[]): Pick<Update, 'command' | 'edit'> {
    const command = this.#commandsOf(step, earlier)
      .map((words) => words.map(shellWord).join(' '))
      .join(' && ');
    if (step.edit === undefined) return { command };
    return { edit: `In ${step.edit.file}, set ${step.edit.keys.join('.')} to ${step.edit.value}, and run ${command}` };
  }

  async close(): Promise<void> {
    (await this.#unused?.catch(() => undefined))?.remove();
  }

  #commandsOf({ overrides, commands }: Step, earlier: readonly Step[]): readonly Words[] {
    const { top, cwd } = this.project;
    const others = earlier.flatMap((step) => step.overrides ?? []);
    return overrides
      ? [this.manager.override(overrides, { path: top, relative: fromRoot(top, cwd) }, others), ...commands]
      : commands;
  }

  async #install(copy: ProjectCopy, steps: readonly Step[]): Promise<Skipped | undefined> {
    const { install, program, trialFlags = [], variables } = this.manager;
    const run = (words: Words): Promise<ManagerOutput> => {
      const flags = words[0] === program && !words.includes('config') ? trialFlags : [];
      return this.#runManager(copy, [...words, ...flags], variables(this.project.top));
    };
    if (steps.length === 0) await run(install);
    for (const [index, step] of steps.entries()) {
      // Two dependencies may share their step, as peers do.
      if (steps.findIndex((each) => idOf(each) === idOf(step)) < index) continue;
      if (step.edit) setInYaml(copy.pathOf(join(this.project.top, step.edit.file)), step.edit.keys, step.edit.value);
      for (const words of this.#commandsOf(step, steps.slice(0, index))) {
        const { hasSucceeded, complaint } = await run(words);
        if (!hasSucceeded)
          return { skipped: new Map([[step, `${words.map(shellWord).join(' ')} failed: ${complaint}`]]) };
      }
    }
    return undefined;
  }

  #copy(): Promise<ProjectCopy> {
    const { file, args } = this.starting.command;
    const { top, root, cwd } = this.project;
    const scripts = [top, root, cwd].flatMap((folder) => manifestIn(folder)?.scripts ?? []);
    if (!isInside(cwd, top) || [file, ...args, ...scripts].some((text) => mentionOf(top).test(text)))
      throw reachesOriginal(top);
    this.#unused ??= ProjectCopy.of(top);
    return this.#unused;
  }

  async #runManager(copy: ProjectCopy, command: Words, variables: NodeJS.ProcessEnv): Promise<ManagerOutput> {
    stopIfInterrupted();
    // With NODE_ENV=production, an install would take the development dependencies away.
    const env = { ...copy.environment(this.starting.command.env), NODE_ENV: undefined, ...variables };
    const output = await runManager(command, copy.pathOf(this.project.cwd), env);
    stopIfInterrupted();
    return output;
  }

  async #runCommand(copy: ProjectCopy, layout: Layout): Promise<State> {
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
    // The command may install too, as pnpm does before a script.
    const { npm_config_ignore_scripts, ...variables } = this.manager.variables(this.project.top);
    const env = { ...copy.environment(starting.command.env), ...variables, [ORIGINAL_VARIABLE]: this.project.top };
    const timeLimit = Math.max(MIN_MILLISECONDS, TIME_FACTOR * starting.today.milliseconds);

    const runOn = async (node: InstalledNode | undefined): Promise<Observation> => {
      stopIfInterrupted();
      const run = await observe(
        settings,
        { ...starting.command, env, cwd: layout.cwd },
        { isShown: false, target: node, timeLimit },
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
    const [broken] = failuresBeyond(today, starting.today, timeLimit);
    if (broken !== undefined)
      return {
        ...stateOf(layout, starting, today, [], false),
        broken: { ...layout.findingOf(broken, today), label: broken.message },
      };
    const onTarget = target && (await runOn(target));
    const failures = onTarget ? failuresBeyond(onTarget, today, timeLimit, new RemovedApis(today, major)) : [];
    const onBoth = onTarget && failures.length === 0 ? newFailures(onTarget, []).map(withoutKey) : [];
    return { ...stateOf(layout, starting, today, failures, onTarget?.code === 0), onBoth };
  }
}

/** `today` is a run on today's Node, and `failures` are those on the target. */
export function stateOf(
  layout: Layout,
  { major }: Starting,
  today: Observation,
  failures: readonly SeenFailure[],
  hasPassed: boolean,
): State {
  return {
    findings: [
      ...failures.map((failure) => layout.findingOf(failure, today)),
      ...layout.findingsIn(today.report, major),
    ],
    hasPassed,
  };
}

/** A run that fails without saying why may have ended anywhere, even if the one before it did too. */
function failuresBeyond(
  run: Observation,
  before: Observation,
  timeLimit: number,
  removed?: RemovedApis,
): SeenFailure[] {
  const failures = newFailures(run, [before], removed);
  if (run.hasTimedOut)
    return [
      ...failures,
      { message: `It did not end within ${Math.round(timeLimit / 1000)} s.`, isCertain: true, key: 'time limit' },
    ];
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
