import { usageError } from '../../base/text/usage-error.js';

/**
 * Creates the error for a runner that lacks an internal API which its adapter needs. Continuing would capture nothing.
 */
export function missingInternal(runner: string, missing: string, supported: string): TypeError {
  const fix = `Use ${supported}, or upgrade tswarn.`;
  return usageError(`cannot capture warnings in this ${runner}`, `It has no ${missing}.`, fix);
}
