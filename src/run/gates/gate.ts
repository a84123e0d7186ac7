import type { Values } from '../../settings/definitions.js';
import { mustBeComplete, type Settings } from '../../settings/read-settings.js';
import type { Report } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';

/** The advice of a gate that counts what the rules and the baseline have left. */
export const FIX_OR_ACCEPT = 'Fix them, ignore them with a rule, or accept them in a baseline.';

export type BaselineChange = 'update' | 'prune';

export interface GateOptions extends Values {
  readonly root: string;
  /** How this same run would be told to change the baseline. */
  commandTo(change: BaselineChange): string;
  /** Whether an incomplete run fails, rather than getting a notice. */
  readonly mustBeComplete: boolean;
}

export function gateOptions(settings: Settings, commandTo: GateOptions['commandTo']): GateOptions {
  return { ...settings, commandTo, mustBeComplete: mustBeComplete(settings) };
}

/** One check on a finished run. It gets the judgement of the gates before it, and returns what it adds or narrows. */
export type Gate = (report: Report, options: GateOptions, soFar: Judgement) => Partial<Judgement>;
