// `import 'tswarn/register?W=…'` in a bundle, where the preload has no URL of its own to read the rules from.

import { exitOnUsageError } from '../base/runtime/exit-on-usage-error.js';
import { sharedCore } from '../base/runtime/shared-core.js';
import { queryOf } from '../settings/layers.js';

const LOST =
  "The bundler has dropped the rules in 'tswarn/register?W=…'. Pass them to install({ filters }), or set TSWARN_FILTERS.";

/** Applies the rules in the query. `specifier` is what the bundler has kept of it, which may be nothing. */
export function applyQuery(specifier: string | undefined): void {
  const { install, warn, TswarnWarning } = sharedCore().api;
  if (specifier?.includes('?')) exitOnUsageError(() => install({ filters: queryOf(specifier).rules }));
  else warn(LOST, TswarnWarning);
}
