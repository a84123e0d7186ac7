// Turns off the caches of turbo and nx. They cache a task that only warned, so after one failed gate, the next run
// would replay that task without starting a process, and pass.

import { isEnforcing, type Settings } from '../settings/read-settings.js';

/** For each task runner, the variable that turns its cache off when it is `true`. */
const SWITCHES: Readonly<Record<string, string>> = { turbo: 'TURBO_FORCE', nx: 'NX_SKIP_NX_CACHE' };

const NO_TURBO_CACHE = 'local:,remote:';

export function turnsOffTaskCaches(settings: Settings): boolean {
  return !settings.allowIncomplete && (isEnforcing(settings) || settings.extras?.listsMuted === true);
}

/** Sets those variables, unless the user has set them. */
export function withoutTaskCaches(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const names = Object.values(SWITCHES).filter((name) => name !== SWITCHES.turbo || env.TURBO_CACHE !== NO_TURBO_CACHE);
  return { ...env, ...Object.fromEntries(names.map((name) => [name, env[name] || 'true'])) };
}

/**
 * Stops turbo from writing to any cache, because its hash includes neither the Node version nor the directory.
 * `TURBO_FORCE` is unset, since it still writes and overrides `TURBO_CACHE`. An older turbo gets an empty cache in
 * `folder`.
 */
export function withoutCacheWrites(env: NodeJS.ProcessEnv, folder: string): NodeJS.ProcessEnv {
  return { ...env, TURBO_FORCE: undefined, TURBO_CACHE: NO_TURBO_CACHE, TURBO_CACHE_DIR: `${folder}/turbo` };
}

/** Returns a message for each task runner among these launchers, saying what tswarn did to its cache. */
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
