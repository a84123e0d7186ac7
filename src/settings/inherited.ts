/** The run that a process reports to. */
export interface Membership {
  /** Where each process leaves its records. */
  readonly folder: string;
  readonly root: string;
  readonly isCollecting: boolean;
  /** Whether a report or a gate wants to know of the warnings that nobody sees, too. */
  readonly wantsEverything: boolean;
}

/** What a process passes down, so that a child in another folder works with the same settings. */
export interface Inherited {
  readonly root?: string;
  readonly file?: string;
  /** `TSWARN_CONFIG` as the parent saw it. A child that was given another value makes its own choice. */
  readonly config?: string;
  /** The flags of `tswarn run`. */
  readonly flags?: Record<string, unknown>;
  readonly run?: Membership;
}

export const INHERITED_VARIABLE = 'TSWARN_INHERITED';

export function readInherited(): Inherited {
  try {
    return { ...JSON.parse(process.env[INHERITED_VARIABLE] ?? '{}') };
  } catch {
    return {};
  }
}

/** Changes what children and workers started from now on inherit. */
export function passDown(change: Inherited): void {
  const text = JSON.stringify({ ...readInherited(), ...change });
  if (text === '{}') delete process.env[INHERITED_VARIABLE];
  else process.env[INHERITED_VARIABLE] = text;
}
