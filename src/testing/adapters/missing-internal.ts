import { refusal } from '../../base/text/refusal.js';

/** The error for a runner that lacks something its adapter leans on. Carrying on would silently capture nothing. */
export function missingInternal(runner: string, missing: string, supported: string): TypeError {
  const repair = `Use ${supported}, or upgrade tswarn.`;
  return refusal(`cannot capture warnings in this ${runner}`, `It has no ${missing}.`, repair);
}
