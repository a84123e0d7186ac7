import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { holderOf } from '../../../base/packages/holder.js';
import { attempt } from '../../../base/runtime/debug.js';
import { exists } from '../../../base/runtime/root.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import { shared } from '../../../base/runtime/shared-state.js';

/** Mocha loads its `--require` list in order, and what the project's files warn of before the adapter's turn is lost. */
export function noticeFilesRequiredEarlier(required: readonly string[], adapter: string): void {
  const paths = required.map(resolveAsMocha);
  const earlier = required.filter((_, index) => {
    const path = paths[index];
    return index < paths.indexOf(adapter) && path !== undefined && holderOf(path) === undefined;
  });
  // The preload has been watching from the start.
  if (earlier.length === 0 || shared.preloaded !== undefined) return;
  const { warn, TswarnWarning } = sharedCore().api;
  const text = `mocha loaded ${earlier.join(' and ')} before tswarn/mocha, so no rule or gate saw what that warned of.`;
  warn(`${text} Put tswarn/mocha first in the "require" list.`, TswarnWarning);
}

function resolveAsMocha(name: string): string | undefined {
  const path = resolve(name);
  return attempt(`resolve ${name}`, () =>
    createRequire(resolve('package.json')).resolve(exists(path) || exists(`${path}.js`) ? path : name),
  );
}
