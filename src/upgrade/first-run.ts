// The first run of an upgrade, on the current Node. It also determines which dependencies the later runs load.

import { join } from 'node:path';
import { plural } from '../base/text/wording.js';
import type { CommandRun, WatchedCommand } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import { DependencyLoader, directDependencies, neverLoaded } from './dependencies/direct-dependencies.js';
import type { Dependency } from './dependencies/load-plan.js';
import { LOADED_VARIABLE, readLoadedPackages } from './dependencies/loaded-packages.js';
import { followUpOf, joinObservations, type Observation, observe, observeIn } from './observe.js';
import { announce } from './progress.js';
import type { Comparison } from './upgrade.js';

/** After this much silence, tswarn suggests that the command may be a server. */
const SILENCE_MILLISECONDS = 15_000;

export interface FirstRun {
  readonly onCurrent: Observation;
  /** The command for the later runs. */
  readonly command: WatchedCommand;
  /** The direct dependencies that no run is going to load. */
  readonly neverLoaded?: readonly string[];
  /** The direct dependencies that the user's command loaded. */
  readonly loadedByCommand?: readonly Dependency[];
  /** Why the later runs cannot give a verdict. */
  readonly doubt?: string;
}

/** For an upgrade without a command. `base` has the environment and the flags. */
export async function loadDependenciesOnly(run: CommandRun, base: WatchedCommand): Promise<FirstRun> {
  const { root } = run.settings;
  const dependencies = directDependencies(root);
  const loader = new DependencyLoader(dependencies, root, run.folder);
  const command = { ...base, ...loader.command, endsLeftovers: true };
  announce(
    `loading ${plural(dependencies.length, 'direct dependency', 'direct dependencies')}, which runs their top-level code`,
  );
  const onCurrent = await observeIn(run, command, { isShown: true });
  announce(loader.describeFirstRun());
  if (loader.namesWith('loaded').length > 0) return { onCurrent, command, neverLoaded: loader.missingNames() };
  const doubt = "No dependency could be loaded. Install the project's packages, or give a command to run after --.";
  return { onCurrent, command, doubt };
}

/**
 * Runs the user's command. With `loadsTheRest`, each run then loads the direct dependencies that the command did not.
 */
export async function runCommandFirst(
  run: CommandRun,
  command: WatchedCommand,
  { loadsTheRest }: { loadsTheRest: boolean },
): Promise<FirstRun> {
  const { root } = run.settings;
  const dependencies = directDependencies(root);
  const record = join(run.folder, 'loaded-packages');
  const env = dependencies.length > 0 ? { ...command.env, [LOADED_VARIABLE]: record } : command.env;
  const onCurrent = await observeWithServerHint(run, { ...command, env });
  if (onCurrent.versions.length === 0 || interruption()) return { onCurrent, command };

  const rest = neverLoaded(dependencies, readLoadedPackages(record), root);
  const loadedByCommand = dependencies.filter((each) => !rest.includes(each));
  if (rest.length === 0) return { onCurrent, command, loadedByCommand };
  if (!loadsTheRest) return { onCurrent, command, loadedByCommand, neverLoaded: namesOf(rest) };

  const loader = new DependencyLoader(rest, root, run.folder);
  announce(`loading ${plural(rest.length, 'direct dependency', 'direct dependencies')} that the command did not load`);
  const loading = await observe(run.settings, followUpOf({ ...command, afterwards: loader.command }), {
    isShown: true,
  });
  announce(loader.describeFirstRun());
  const result = { onCurrent, command, neverLoaded: loader.missingNames(), loadedByCommand };
  if (loader.namesWith('loaded').length === 0) return result;
  return {
    ...result,
    onCurrent: joinObservations(onCurrent, loading),
    command: { ...command, afterwards: loader.command },
  };
}

/**
 * Compares again after `--apply`. An update can leave a direct dependency unchecked, if the command only reached it
 * through the package that was updated. Such a dependency is added to `neverLoaded`.
 */
export async function compareAfterUpdates(
  run: CommandRun,
  first: FirstRun,
  compare: (first: FirstRun) => Promise<Comparison>,
): Promise<Comparison> {
  const record = join(run.folder, 'loaded-after-updates');
  const env = { ...first.command.env, [LOADED_VARIABLE]: record };
  const { upgrade, failures } = await compare({ ...first, command: { ...first.command, env } });
  const checked = upgrade.verdict === 'passes' ? (first.loadedByCommand ?? []) : [];
  const lost = namesOf(neverLoaded(checked, readLoadedPackages(record), run.settings.root));
  return { failures, upgrade: { ...upgrade, neverLoaded: [...(first.neverLoaded ?? []), ...lost] } };
}

function namesOf(dependencies: readonly Dependency[]): string[] {
  return [...new Set(dependencies.map(({ name }) => name))];
}

async function observeWithServerHint(run: CommandRun, command: WatchedCommand): Promise<Observation> {
  const hint =
    command.until === undefined
      ? "the command has been silent for a while. If it is a server, stop it and add --until '<text of its ready line>'."
      : 'the command has been silent for a while, and has not printed the text of --until.';
  let timer: NodeJS.Timeout | undefined = setTimeout(() => {
    timer = undefined;
    announce(hint);
  }, SILENCE_MILLISECONDS);
  try {
    return await observeIn(run, command, { isShown: true, onOutput: () => timer?.refresh() });
  } finally {
    clearTimeout(timer);
  }
}
