// The settings with which a package manager refuses to run any script on another Node, and how to turn each one off.

import { join } from 'node:path';
import { launcherOf } from '../base/packages/tool.js';
import { foldersUpward, readText } from '../base/runtime/root.js';
import type { ProcessRecord } from './process-log.js';

export interface EngineCheck {
  readonly program: string;
  readonly setting: string;
  /** The field of package.json that holds the range. */
  readonly field: string;
  /** The start of the package manager's error. */
  readonly error: RegExp;
  readonly turnOff: Readonly<Record<string, string>>;
}

const ENGINE_CHECKS: readonly EngineCheck[] = [
  {
    program: 'yarn',
    setting: 'engines.node',
    field: 'engines',
    error: /^error \S+ The engine "node" is incompatible/,
    turnOff: { YARN_IGNORE_ENGINES: 'true' },
  },
  {
    program: 'npm',
    setting: 'devEngines.runtime',
    field: 'devEngines',
    error: /^npm error code EBADDEVENGINES/,
    turnOff: { npm_config_force: 'true' },
  },
  {
    program: 'pnpm',
    setting: 'devEngines.runtime',
    field: 'devEngines',
    error: /^.{0,10}This project requires Node\.js /,
    turnOff: { pnpm_config_runtime_on_fail: 'ignore' },
  },
  {
    program: 'pnpm',
    setting: 'engine-strict',
    field: 'engines',
    error: /^\W{0,3}ERR_PNPM_UNSUPPORTED_ENGINE/,
    turnOff: { npm_config_engine_strict: 'false', pnpm_config_engine_strict: 'false' },
  },
];

/** The check whose error this line of output is. */
export function engineCheckIn(line: string): EngineCheck | undefined {
  return ENGINE_CHECKS.find(({ error }) => error.test(line));
}

/** With `--silent`, a package manager prints no error. Returns the check that may have kept every program from starting. */
export function silentEngineCheck(processes: readonly ProcessRecord[]): EngineCheck | undefined {
  const last = processes.findLast(({ exitCode }) => exitCode === undefined);
  if (last === undefined || processes.some(({ isLauncher }) => !isLauncher)) return undefined;
  const manifests = foldersUpward(last.cwd).map((folder) => readText(join(folder, 'package.json')));
  const launcher = launcherOf(last.script, undefined);
  return ENGINE_CHECKS.find(
    ({ program, field }) => program === launcher && manifests.some((text) => text.includes(`"${field}"`)),
  );
}
