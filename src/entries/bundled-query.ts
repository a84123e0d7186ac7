// `import 'tswarn/register?W=…'` in a bundle, where the preload has no URL of its own to read the rules from.

import { exitOnRefusal } from '../base/runtime/exit-on-refusal.js';
import { sharedCore } from '../base/runtime/shared-core.js';
import { rulesInSpecifier } from '../settings/layers.js';

const LOST =
  "The bundler has dropped the rules in 'tswarn/register?W=…'. Pass them to install({ filters }), or set TSWARN_FILTERS.";

/** `specifier` is as much of it as the bundler has kept. */
export function applyQuery(specifier: string | undefined): void {
  const { install, warn, TswarnWarning } = sharedCore().api;
  if (specifier?.includes('?')) exitOnRefusal(() => install({ filters: rulesInSpecifier(specifier) }));
  else warn(LOST, TswarnWarning);
}
