// The possible updates of one dependency, as plain data. A step is one of them.

import type { Update } from '../../run/report/upgrade-outcome.js';
import type { DirectDependency } from './findings.js';
import type { Argv, Override } from './package-managers.js';

export interface Step {
  readonly direct: DirectDependency;
  /** An edit to the package manager's settings file, which comes first, and for which there is no command. */
  readonly edit?: { readonly file: string; readonly keys: readonly string[]; readonly value: string };
  readonly overrides?: readonly Override[];
  /** The commands to run next, in the working directory. */
  readonly commands: readonly Argv[];
  /** The minimum versions that must be installed afterwards. */
  readonly intended?: readonly Intended[];
  /** Set if the package manager chooses the versions, within the current ranges. */
  readonly isRefresh?: boolean;
}

export interface Intended {
  readonly name: string;
  readonly version: string;
  /** The package that depends on it. Absent for a direct dependency. */
  readonly parent?: string | undefined;
}

export interface Plan extends Pick<Update, 'deprecated' | 'passedOver' | 'overridden' | 'overriddenIn'> {
  /** The steps within the installed major version, smallest first. */
  readonly small: readonly Step[];
  /** One step for each later major version, oldest first. */
  readonly majors: readonly Step[];
  readonly override?: Step | undefined;
  /** Whether no package in the dependency chains of its findings has a newer release. */
  readonly isNewest: boolean;
}

export function idOf({ edit, overrides, commands }: Step): string {
  return JSON.stringify([edit, overrides, commands]);
}

/** Says why an update cannot be tried. It is reported as a result, and does not change the exit code. */
export class NotTried extends Error {}

/** Ends the whole search. Any other `NotTried` from a registry look-up affects only one dependency. */
export class Stopped extends NotTried {}
