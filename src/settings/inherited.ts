import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { withUsualNames } from '../base/runtime/variable-names.js';
import type { OptionalSources } from './optional-sources.js';

/** What the owner of a run tells its members. The run of an older tswarn has only the first four fields. */
export interface RunTerms {
  /** Where each process leaves its notes. */
  readonly folder: string;
  readonly root: string;
  readonly isCollecting: boolean;
  /** Whether a report or a gate wants to know of the warnings that nobody sees, too. */
  readonly wantsEverything: boolean;
  /** When its owner started, in milliseconds since 1970. A file that is younger was made by the run. */
  readonly startedAt?: number;
  /** Whether the run has to fail if it is incomplete. */
  readonly mustBeComplete?: boolean;
  /** Whether to turn off the caches of task runners beneath it. */
  readonly turnsOffTaskCaches?: boolean;
  /** The files that each Node beneath it has to `--require`. */
  readonly preloads?: readonly string[];
  /** Where the owner's settings came from, so that a member can apply its rules, and tell its own gates from them. */
  readonly origins?: Origins;
  readonly extras?: OptionalSources | undefined;
  /** Whether it is an audit, which also gets what only its own sources see. */
  readonly isAudit?: boolean | undefined;
  /** The baseline that it is going to write. */
  readonly rewrites?: string | undefined;
  /** The process id of `tswarn run`, whose one child is the command. */
  readonly commandParent?: number | undefined;
  /** The pipes that it has to read to their last byte, each by its identity. */
  readonly wholeOutputs?: readonly string[] | undefined;
  /** The run around it. */
  readonly outer?: RunTerms | undefined;
}

export interface Origins {
  readonly file?: string | undefined;
  /** The variables that start with `TSWARN_`. */
  readonly variables: Readonly<Record<string, string | undefined>>;
  /** The rules on the preload's specifier, and those of `-W`. */
  readonly specifierRules: readonly string[];
  readonly flagRules: readonly string[];
  /** Whether someone gave the process a preload of its own, which its children then have by inheritance. */
  readonly hasOwnPreload: boolean;
}

/** What a process passes down, so that a child in another folder works with the same settings. */
export interface Inherited {
  readonly root?: string;
  readonly file?: string;
  /** `TSWARN_CONFIG` as the parent saw it. A child that was given another value makes its own choice. */
  readonly config?: string;
  /** The flags of `tswarn run`. */
  readonly flags?: Record<string, unknown>;
  readonly run?: RunTerms;
  /** The stderr that the run's summary speaks for. */
  readonly stderr?: string;
  /** Whether node:test's variable for a test file's process was set further up. */
  readonly isBelowTestFile?: boolean;
}

export const INHERITED_VARIABLE = 'TSWARN_INHERITED';

/** In a run's folder: tswarn's variables, for a process that has lost them. */
export const VARIABLES_FILE = 'variables.json';

/**
 * Task runners such as turbo drop unknown variables and keep `NODE_OPTIONS`, so the run is named there too. Node
 * refuses unknown flags, but an export condition that no package uses does nothing, on any version.
 */
const MARKER = '--conditions=tswarn-run:';

/** The flag that names a run. Without a folder, it tells a child that it was left out of the run on purpose. */
export function runMarker(folder = ''): string {
  return MARKER + encodeURIComponent(folder);
}

/** The folder that the last marker among these flags names. */
export function markedFolder(words: readonly string[]): string | undefined {
  const marker = words.findLast((word) => word.startsWith(MARKER));
  return marker && decodeURIComponent(marker.slice(MARKER.length));
}

export function readInherited(env: NodeJS.ProcessEnv = process.env): Inherited {
  // A damaged variable is taken for a dropped one, which the marker brings back.
  return attempt(`read ${INHERITED_VARIABLE}`, () => ({ ...JSON.parse(env[INHERITED_VARIABLE] ?? '{}') })) ?? {};
}

/** Puts back the variables of the run that the marker names, if they were dropped on the way. It may throw. */
export function restoreVariables(): void {
  const folder = markedFolder(wordsAtLoad());
  if (!folder || readInherited().run !== undefined) return;
  const saved: Record<string, string> = JSON.parse(readFileSync(join(folder, VARIABLES_FILE), 'utf8'));
  for (const [name, value] of Object.entries(saved)) {
    if (name === INHERITED_VARIABLE || process.env[name] === undefined) process.env[name] = value;
  }
}

/** Changes what children and workers started from now on inherit. */
export function passDown(change: Inherited): void {
  const text = JSON.stringify({ ...readInherited(), ...change });
  if (text === '{}') delete process.env[INHERITED_VARIABLE];
  else process.env[INHERITED_VARIABLE] = text;
}

/** A run and those around it, innermost first. */
export function runChain(run: RunTerms | undefined): RunTerms[] {
  return run === undefined ? [] : [run, ...runChain(run.outer)];
}

export function tswarnVariables(env: NodeJS.ProcessEnv): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(withUsualNames(env)).filter(([name]) => name.startsWith('TSWARN_')));
}
