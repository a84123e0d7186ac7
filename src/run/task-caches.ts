// A task that warns is a success to a task runner. So the run that fails a gate would fill the cache, and the next would
// replay that task without starting a process.

import { isEnforcing, type Settings } from '../settings/read-settings.js';

/** By launcher, the variable that turns its cache off when it is `true`. */
const SWITCHES: Readonly<Record<string, string>> = { turbo: 'TURBO_FORCE', nx: 'NX_SKIP_NX_CACHE' };

const NO_TURBO_CACHE = 'local:,remote:';

export function turnsOffTaskCaches(settings: Settings): boolean {
  return !settings.allowIncomplete && (isEnforcing(settings) || settings.extras?.listsMuted === true);
}

/** The user's own setting of a switch wins. */
export function withoutTaskCaches(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const names = Object.values(SWITCHES).filter((name) => name !== SWITCHES.turbo || env.TURBO_CACHE !== NO_TURBO_CACHE);
  return { ...env, ...Object.fromEntries(names.map((name) => [name, env[name] || 'true'])) };
}

/**
 * For a run whose builds must reach no cache: turbo's hash holds neither the Node nor the folder. `TURBO_FORCE` still
 * writes, and beats `TURBO_CACHE`. A turbo that is too old for that gets an empty cache in `folder`.
 */
export function withoutCacheWrites(env: NodeJS.ProcessEnv, folder: string): NodeJS.ProcessEnv {
  return { ...env, TURBO_FORCE: undefined, TURBO_CACHE: NO_TURBO_CACHE, TURBO_CACHE_DIR: `${folder}/turbo` };
}

/** What to tell the user of the task runners among these launchers. */
export function describeTaskCaches(launchers: Iterable<string>): string[] {
  return [...launchers].sort().flatMap((launcher) => {
    const name = SWITCHES[launcher];
    const own = name && process.env[name];
    if (name === undefined || own === 'true' || own === '1') return [];
    return own
      ? `${name}=${own} keeps ${launcher}'s cache on, so the warnings of a task that it replayed are missing.`
      : `turned ${launcher}'s cache off with ${name}=true, since a replayed task hides its warnings. Set it to false to keep the cache.`;
  });
}
