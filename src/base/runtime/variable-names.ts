const OF_INTEREST = /^(NODE_OPTIONS|TSWARN_\w+|TURBO_FORCE|NX_SKIP_NX_CACHE)$/i;

/**
 * Upper-cases the variables that tswarn reads, on Windows. `process.env` ignores case there, but a copy of it does not.
 */
export function usualName(name: string): string {
  return process.platform === 'win32' && OF_INTEREST.test(name) ? name.toUpperCase() : name;
}

export function withUsualNames(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).map(([name, value]) => [usualName(name), value]));
}

/** The name of `PATH` in this environment. On Windows it is usually `Path`. */
export function pathNameIn(env: NodeJS.ProcessEnv): string {
  return Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
}
