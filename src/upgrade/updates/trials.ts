// Runs trials. A trial installs some updates in a clean copy of the project, and runs the command there.

import { join } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { isInside } from '../../base/packages/paths.js';
import { setProjectRoot } from '../../base/runtime/root.js';
import type { WatchedCommand } from '../../run/command/command-run.js';
import type { Settings } from '../../settings/read-settings.js';
import { newFailures, newWarnings } from '../compare.js';
import { type SeenFailure, withoutKey } from '../failures.js';
import type { InstalledNode } from '../find-node.js';
import { type Observation, observe } from '../observe.js';
import { ORIGINAL_VARIABLE } from '../process-log.js';
import { announce, secondsSince, withProgress } from '../progress.js';
import type { Comparison } from '../upgrade.js';
import { actionsOf, commandLineOf, describeAction } from './actions.js';
import type { Deadline } from './deadline.js';
import { ProjectLayout } from './findings.js';
import { OutputLog } from './output-log.js';
import { type Argv, findManager, type PackageManager } from './package-managers.js';
import { NotTried, type Step, Stopped } from './plan.js';
import { mentionOf, ProjectCopy } from './project-copy.js';
import { MANAGER_MILLISECONDS, type ManagerOutput, runManager } from './run-manager.js';
import type { Skipped, TrialState } from './search.js';
import { TrialInstall } from './trial-install.js';
import { judgeTrial, type Settled } from './trial-result.js';

/** A run in a trial may take this many times as long as the first run did, and at least a minute. */
const TIME_FACTOR = 5;
const MIN_MILLISECONDS = 60_000;

/** The starting point of a search: the project's results without any update. */
export interface StartingPoint {
  readonly settings: Settings;
  readonly command: WatchedCommand;
  readonly onCurrent: Observation;
  /** A deprecated API is a finding if this major version of Node has removed it. */
  readonly major: number;
  /** Set under `tswarn upgrade`. Without it, a trial runs on the current Node only. */
  readonly target?: InstalledNode;
  /** How the run on `target` differed from `onCurrent`. */
  readonly comparison?: Comparison;
}

export class Trials {
  #copy: ProjectCopy | undefined;
  /** The copy, while nothing has been installed or run in it. */
  #clean: Promise<ProjectCopy> | undefined;
  #manager: PackageManager | undefined;
  #count = 0;
  /** The keys of the failures on the target that are already confirmed, and need no second run. */
  readonly #confirmed: Set<string>;

  constructor(
    readonly starting: StartingPoint,
    readonly project: ProjectLayout,
    readonly deadline: Deadline,
  ) {
    const { upgrade, failures = [] } = starting.comparison ?? {};
    this.#confirmed = new Set(upgrade?.verdict === 'fails' ? failures.map(({ key }) => key) : []);
  }

  get manager(): PackageManager {
    this.#manager ??= findManager(this.project.top);
    return this.#manager;
  }

  /** Asks the package manager about a release, or about a setting. */
  async query(command: Argv): Promise<ManagerOutput> {
    const copy = await this.#cleanCopy();
    // Inside a workspace, `npm config` fails.
    const folder = command.includes('config') ? this.project.top : this.project.cwd;
    return this.#runIn(copy, command, folder, {
      // Use an empty cache, so that the answer is current.
      npm_config_cache: join(copy.scratch, 'cache'),
      npm_config_fetch_retries: '0',
      // pnpm 10 passes the query to npm, which refuses to run if `devEngines.packageManager` names pnpm.
      npm_config_force: 'true',
    });
  }

  /** Runs one trial. Without steps, it tests the copy after a plain install. */
  async run(steps: readonly Step[]): Promise<TrialState | Skipped> {
    const copy = await this.#cleanCopy();
    this.#clean = undefined;
    const [name, start] = [`trial ${++this.#count}`, Date.now()];
    const log = new OutputLog(name.replace(' ', '-'));
    const texts = actionsOf(steps, this.project, this.manager).flatMap((action) =>
      Object.values(describeAction(action)),
    );
    announce(`${name}: ${texts.join('; ') || 'the copy as it is'}`);
    const end = (problem: string | undefined): string | undefined => {
      const file = problem && log.save();
      announce(
        `done with ${name}, after ${secondsSince(start)} s. ${problem ?? 'Nothing new failed.'}${file ? ` Its output is in ${file}` : ''}`,
      );
      return file;
    };

    try {
      const result = await withProgress(name, () => this.#try(steps, copy, log));
      const file = end(problemOf(result, this.starting));
      return 'skipped' in result ? result : { ...result, log: file };
    } catch (error) {
      if (error instanceof NotTried && !(error instanceof Stopped)) end('It gave no result.');
      throw error;
    } finally {
      setProjectRoot(this.project.root);
    }
  }

  async close(): Promise<void> {
    await this.#clean?.catch(() => undefined);
    await withProgress('removing the copy', async () => this.#copy?.remove());
  }

  async #try(steps: readonly Step[], copy: ProjectCopy, log: OutputLog): Promise<TrialState | Skipped> {
    const { top, root, cwd } = this.project;
    const layout = new ProjectLayout(copy.pathOf(top), copy.pathOf(root), copy.pathOf(cwd));
    const install = new TrialInstall(this.project, copy, this.manager, async (command, folder, variables) => {
      const output = await this.#runIn(copy, command, folder, variables);
      log.add(`$ ${commandLineOf(command)}\n${output.all}`);
      return output;
    });
    const installed = await install.make(steps, layout);
    if ('skipped' in installed) return installed;
    setProjectRoot(layout.root);
    return { ...installed, ...(await this.#runCommand(copy, layout, log)) };
  }

  #cleanCopy(): Promise<ProjectCopy> {
    const { file, args } = this.starting.command;
    const { top, root, cwd } = this.project;
    const scripts = [top, root, cwd].flatMap((folder) => manifestIn(folder)?.scripts ?? []);
    if (!isInside(cwd, top) || [file, ...args, ...scripts].some((text) => mentionOf(top).test(text)))
      throw reachesOriginal(top);
    this.#clean ??= withProgress(this.#copy ? 'restoring the copy' : 'copying the project', async () => {
      if (!(await this.#copy?.restore())) this.#copy = await ProjectCopy.of(top, this.deadline);
      return this.#copy as ProjectCopy;
    });
    return this.#clean;
  }

  async #runIn(copy: ProjectCopy, command: Argv, folder: string, more: NodeJS.ProcessEnv): Promise<ManagerOutput> {
    this.deadline.check();
    // With NODE_ENV=production, an install would remove the dev dependencies.
    const env = { ...copy.environment(this.starting.command.env), NODE_ENV: undefined, ...more };
    const output = await runManager(command, copy.pathOf(folder), env, this.deadline.cap(MANAGER_MILLISECONDS));
    this.deadline.check();
    return output;
  }

  async #runCommand(copy: ProjectCopy, layout: ProjectLayout, log: OutputLog): Promise<TrialState> {
    const { starting, deadline } = this;
    const { target, onCurrent: original } = starting;
    const { file, allowIncomplete } = starting.settings;
    // A trial's warnings must not be reported to an enclosing run.
    const settings = {
      ...starting.settings,
      run: undefined,
      root: layout.root,
      file: file && isInside(file, this.project.top) ? copy.pathOf(file) : file,
    };
    // The command may run an install too, as pnpm does before a script, so it gets the install's variables. One is
    // left out, because it would also turn off the project's own scripts, such as `pretest`.
    const { npm_config_ignore_scripts, ...variables } = {
      ...this.manager.updateVariables,
      ...this.manager.variables(this.project.top),
    };
    const env = { ...copy.environment(starting.command.env), ...variables, [ORIGINAL_VARIABLE]: this.project.top };
    const command = { ...starting.command, env, cwd: layout.cwd };
    const timeLimit = Math.max(MIN_MILLISECONDS, TIME_FACTOR * original.milliseconds);

    const runs = { onCurrent: [] as Observation[], onTarget: [] as Observation[] };
    for (;;) {
      const result = judgeTrial({ ...runs, original, target, allowIncomplete, timeLimit, confirmed: this.#confirmed });
      if ('doubt' in result) throw new NotTried(result.doubt);
      if (!('needs' in result)) {
        for (const { key } of result.onTarget?.failures ?? []) this.#confirmed.add(key);
        return this.#stateAfter(layout, result.onCurrent, result.onTarget);
      }
      const node = result.needs === 'onTarget' ? target : undefined;
      log.add(
        `$ ${commandLineOf([command.file, ...command.args])}  # on ${node ? `Node ${node.version}` : 'the current Node'}`,
      );
      deadline.check();
      const run = await observe(settings, command, {
        isShown: false,
        target: node,
        timeLimit: deadline.cap(timeLimit),
        onOutput: (line) => log.add(line),
      });
      deadline.check();
      const loadedFromOriginal = run.processes.find((each) => each.loadedFromOriginal)?.loadedFromOriginal;
      if (loadedFromOriginal !== undefined) throw reachesOriginal(loadedFromOriginal);
      runs[result.needs].push(run);
    }
  }

  #stateAfter(
    layout: ProjectLayout,
    { run: onCurrent, failures: [broken] }: Settled,
    onTarget: Settled | undefined,
  ): TrialState {
    const { run, failures = [] } = onTarget ?? {};
    return {
      ...stateOf(layout, this.starting, onCurrent, failures, run?.code === 0 && failures.length === 0),
      broken: broken && { ...layout.findingOf(broken, onCurrent), label: broken.message },
      // The target failed with no failure that the current Node lacks, so all of its errors occur on both.
      onBoth: run?.code && failures.length === 0 ? newFailures(run, []).map(withoutKey) : [],
      warnings: run
        ? newWarnings(run, onCurrent, Number.parseInt(onCurrent.versions[0] ?? process.versions.node, 10))
        : [],
    };
  }
}

/** Builds a `TrialState`. `onCurrent` is a run on the current Node, and `failures` are those on the target. */
export function stateOf(
  layout: ProjectLayout,
  { major }: StartingPoint,
  onCurrent: Observation,
  failures: readonly SeenFailure[],
  hasPassed: boolean,
): TrialState {
  return {
    findings: [
      ...failures.map((failure) => layout.findingOf(failure, onCurrent)),
      ...layout.findingsIn(onCurrent.report, major),
    ],
    hasPassed,
  };
}

/** Describes what went wrong in a trial. Undefined if nothing did. */
function problemOf(result: TrialState | Skipped, { target }: StartingPoint): string | undefined {
  if ('skipped' in result)
    return [...result.skipped.values()].some(Boolean)
      ? 'An update could not be installed.'
      : 'An update changed nothing.';
  if (result.broken !== undefined) return 'The command failed on the current Node.';
  return target && !result.hasPassed ? 'The command failed on the target.' : undefined;
}

function reachesOriginal(path: string): NotTried {
  return new NotTried(
    `In a copy, the command would still reach the project itself, at ${path}. Run it there, with relative paths.`,
  );
}
