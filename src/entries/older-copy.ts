// Compatibility code, loaded only if the core that this thread shares is from an earlier release.
import { packageOf, toPath } from '../base/packages/paths.js';
import { callSites } from '../base/runtime/call-sites.js';
import { moduleCache } from '../base/runtime/host.js';
import { isRecord } from '../base/runtime/is-record.js';
import type { Core } from '../base/runtime/shared-core.js';
import { type Callable, hostProcess, shared } from '../base/runtime/shared-state.js';
import { KEYS, SETTINGS } from '../settings/definitions.js';
import { environmentLayer } from '../settings/layers.js';
import { isSwitchedOff } from '../settings/value-types.js';

const FIRST_KEYS =
  'disable format summary maxWarnings baseline updateBaseline unusedFilters report traceResources'.split(' ');

/**
 * Tells the user once which copy to update. The old core ignores newer settings, so this fails the process if one is a
 * gate.
 */
export function warnOfOlderCore(): void {
  if (shared.hasToldOfOlderCore) return;
  shared.hasToldOfOlderCore = true;
  const loaded = moduleCache();
  const file = Object.keys(loaded).find((name) => loaded[name]?.exports === shared.core);
  const copy = file?.replace(/[\\/]dist[\\/]core\.js$/, '') ?? 'some bundle';
  const { values } = environmentLayer();
  const lost = KEYS.filter((key) => !FIRST_KEYS.includes(key) && !isSwitchedOff(values[key] ?? false));
  const lacks = lost.length > 0 ? lost.map((key) => SETTINGS[key].variable).join(', ') : 'the console or every call';
  // Written directly rather than emitted as a warning, which the old core's gates would count.
  hostProcess.stderr.write(
    `tswarn: an older copy loaded first, and cannot use ${lacks}. Update the copy in ${copy}.\n`,
  );
  if (lost.some((key) => SETTINGS[key].gate !== undefined || key === 'console')) hostProcess.exitCode ||= 1;
}

/** The older core's exports, with the classes and the options that it lacks. */
export function withNewerExports({ api }: Core): Core['api'] {
  const ConsoleWarning = api.ConsoleWarning ?? api.defineWarning('ConsoleWarning');
  const ConsoleError = api.ConsoleError ?? api.defineWarning('ConsoleError', ConsoleWarning);

  // The older `warn()` throws for `stacklevel: 'caller'`, and a library cannot control which copy loads first, so
  // convert it to a number.
  function warn(...args: unknown[]): void {
    const withNumber = (arg: unknown): unknown =>
      isRecord(arg) && arg.stacklevel === 'caller' ? { ...arg, stacklevel: levelOfCaller(warn) } : arg;
    Reflect.apply(api.warn, undefined, args.map(withNumber));
  }
  return { ...api, ConsoleWarning, ConsoleError, warn };
}

function levelOfCaller(callee: Callable): number {
  const owners = callSites(callee, 200)
    .map((site) => toPath(site.getFileName() ?? 'node:'))
    .map((file) => packageOf(file) ?? file)
    .filter((owner) => !owner.startsWith('node:') && owner !== 'tswarn');
  return Math.max(1, owners.findIndex((owner) => owner !== owners[0]) + 1);
}
