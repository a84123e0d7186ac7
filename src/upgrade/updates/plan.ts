// The updates that there are for one dependency, as plain data.

import type { Update } from '../../run/report/upgrade-outcome.js';
import type { Direct } from './findings.js';
import type { Override, Words } from './package-managers.js';

export interface Step {
  readonly direct: Direct;
  /** What it takes first, in the file of the package manager's settings, where no command can do that. */
  readonly edit?: { readonly file: string; readonly keys: readonly string[]; readonly value: string };
  readonly overrides?: readonly Override[];
  /** To run after those, in the folder where the user types. */
  readonly commands: readonly Words[];
}

export interface Plan extends Pick<Update, 'deprecated' | 'passedOver' | 'overridden' | 'overriddenIn'> {
  /** Those that stay within the installed major, smallest first. */
  readonly small: readonly Step[];
  /** One for each later major, oldest first. */
  readonly majors: readonly Step[];
  readonly override?: Step | undefined;
  /** Whether there is no newer release of any package on the way to its findings. */
  readonly isNewest: boolean;
}

export function idOf({ edit, overrides, commands }: Step): string {
  return JSON.stringify([edit, overrides, commands]);
}
