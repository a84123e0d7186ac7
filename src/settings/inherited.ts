import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { withUsualNames } from '../base/runtime/variable-names.js';
import type { OptionalSources } from './optional-sources.js';

/** What the main process of a run tells its child processes. An older tswarn sets only the first four fields. */
export interface RunTerms {
  /** The run's private directory, where each process writes its notes. */
  readonly folder: string;
  readonly root: string;
  readonly isCollecting: boolean;
  /** Whether a report or a gate also needs the warnings that were ignored, repeated or recorded. */
  readonly wantsEverything: boolean;
  /** When the main process started, in milliseconds since 1970. A newer file was created by the run. */
  readonly startedAt?: number;
  /** Whether the run has to fail if it is incomplete. */
  readonly mustBeComplete?: boolean;
  /** Whether to turn off the caches of task runners such as turbo. */
  readonly turnsOffTaskCaches?: boolean;
  /** The files that each Node process of the run has to `--require`. */
  readonly preloads?: readonly string[];
  /**
   * Where the main process's settings came from, so that a child can apply its rules, and tell its own gates from the
   * run's.
   */
  readonly origins?: Origins;
  readonly extras?: OptionalSources | undefined;
  /** Whether the run is an audit, which also receives audit-only warnings. */
  readonly isAudit?: boolean | undefined;
  /** The path of the baseline that the run is going to write. */
  readonly rewrites?: string | undefined;
  /**
   * A report from an earlier run, which the first program to join removes. A launcher such as `npx` cannot remove it,
   * because it may be starting `tswarn report`, which is about to read that file.
   */
  readonly earlierReport?: string | undefined;
  /** Whether each process is to say at exit which package's script it ran. */
  readonly asksForTools?: boolean | undefined;
  /** The process id of `tswarn run`, whose one child is the command. */
  readonly commandParent?: number | undefined;
  /** The identities of the pipes whose output the run needs in full. */
  readonly wholeOutputs?: readonly string[] | undefined;
  /** The enclosing run. */
  readonly outer?: RunTerms | undefined;
}

export interface Origins {
  readonly file?: string | undefined;
  /** Whether the `test` table of that file is in force. */
  readonly usesTestTable?: boolean | undefined;
  /** The variables that start with `TSWARN_`. */
  readonly variables: Readonly<Record<string, string | undefined>>;
  /** The rules on the preload's specifier, and those of `-W`. */
  readonly specifierRules: readonly string[];
  readonly flagRules: readonly string[];
  /** Whether the user gave the main process the preload, which its children then inherit. */
  readonly hasOwnPreload: boolean;
}

/** What a process passes to its children, so that they use the same settings even in another directory. */
export interface Inherited {
  readonly root?: string;
  readonly file?: string;
  /** `TSWARN_CONFIG` as the parent saw it. A child that was given another value makes its own choice. */
  readonly config?: string;
  /** The flags of `tswarn run`. */
  readonly flags?: Record<string, unknown>;
  readonly run?: RunTerms;
  /** The identity of the run's stderr. */
  readonly stderr?: string;
  /** Whether `NODE_TEST_CONTEXT` was inherited from an ancestor, so that this is not a test file's own process. */
  readonly isBelowTestFile?: boolean;
}

export const INHERITED_VARIABLE = 'TSWARN_INHERITED';

/** The file in a run's directory that has tswarn's variables, for a process that has lost them. */
export const VARIABLES_FILE = 'variables.json';

/**
 * Task runners such as turbo drop unknown variables but keep `NODE_OPTIONS`, so the run is named there too. Node
 * rejects unknown flags, but an export condition that no package uses has no effect.
 */
const MARKER = '--conditions=tswarn-run:';

/** Returns the flag that names a run. Without a directory, it tells a child that it has opted out. */
export function runMarker(folder = ''): string {
  return MARKER + encodeURIComponent(folder);
}

/** Returns the run directory from the last marker among these flags. */
export function markedFolder(words: readonly string[]): string | undefined {
  const marker = words.findLast((word) => word.startsWith(MARKER));
  return marker && decodeURIComponent(marker.slice(MARKER.length));
}

export function readInherited(env: NodeJS.ProcessEnv = process.env): Inherited {
  // Treat an invalid value as missing. `restoreVariables` then restores it.
  return attempt(`read ${INHERITED_VARIABLE}`, () => ({ ...JSON.parse(env[INHERITED_VARIABLE] ?? '{}') })) ?? {};
}

/** Restores the variables of the run that the marker names, if a task runner has dropped them. It may throw. */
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

/** Returns a run and its enclosing runs, innermost first. */
export function runChain(run: RunTerms | undefined): RunTerms[] {
  return run === undefined ? [] : [run, ...runChain(run.outer)];
}

export function tswarnVariables(env: NodeJS.ProcessEnv): Record<string, string | undefined> {
  return Object.fromEntries(Object.entries(withUsualNames(env)).filter(([name]) => name.startsWith('TSWARN_')));
}
