import { flagValues } from '../../base/runtime/node-flags.js';
import { readText } from '../../base/runtime/read-text.js';
import { original } from '../../base/runtime/shared-state.js';
import type { RunTerms } from '../../settings/inherited.js';
import { watchFlags } from './watch-flags.js';

/** A notice if the run's `NODE_OPTIONS` has displaced that of an `--env-file`, where nothing could step in before. */
export function displacedOptionsNotice(run: RunTerms): string | undefined {
  const files = flagValues(original.execArgv, ['--env-file', '--env-file-if-exists']);
  if (files.length === 0 || original.variables.NODE_OPTIONS !== watchFlags(run)) return undefined;
  const file = files.find((each) => /^\s*(export\s+)?NODE_OPTIONS\s*=/m.test(readText(each)));
  return (
    file &&
    `The NODE_OPTIONS of ${file} has no effect, because tswarn has set that variable. Start Node as plain "node", not by its path.`
  );
}
