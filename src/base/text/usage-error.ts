import { printable } from './printable.js';

const CODE = 'ERR_TSWARN_INVALID';

/** Creates the error for bad input: what was given and where, what is wrong with it, and how to fix it. */
export function usageError(subject: string, problem: string, fix: string): TypeError {
  const lines = [`tswarn: ${subject}`, problem, fix].map(printable);
  return Object.assign(new TypeError(lines.join('\n  ')), { code: CODE });
}

/** Compares the code rather than the class, because each bundle has its own copy of this file. */
export function isUsageError(error: unknown): error is TypeError {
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
