import { printable } from './printable.js';

const CODE = 'ERR_TSWARN_INVALID';

/** The error for bad input: what was given and where, what is wrong with it, and how to put it right. */
export function refusal(subject: string, problem: string, repair: string): TypeError {
  const lines = [`tswarn: ${subject}`, problem, repair].map(printable);
  return Object.assign(new TypeError(lines.join('\n  ')), { code: CODE });
}

/** Tells by code rather than by class, because each bundle has its own copy of this file. */
export function isRefusal(error: unknown): error is TypeError {
  return (error as { code?: unknown } | undefined)?.code === CODE;
}

/** The first line of whatever was thrown. */
export function reasonOf(error: unknown): string {
  try {
    return String((error as Error | undefined)?.message ?? error).split('\n', 1)[0] ?? '';
  } catch {
    return 'an error that cannot be printed';
  }
}
