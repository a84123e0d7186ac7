import { writeStderr } from '../base/runtime/output.js';
import { formatRemarks, lookFor } from '../run/report/formats/text.js';

const TICK_MILLISECONDS = 30_000;

/** Says what is about to take a while. */
export function announce(text: string): void {
  writeStderr(formatRemarks([{ isFailure: false, text }], lookFor(2)));
}

/** Announces something, and says now and then for how long it has been running. */
export async function withProgress<Result>(name: string, what: string, action: () => Promise<Result>): Promise<Result> {
  const start = Date.now();
  const seconds = (): number => Math.round((Date.now() - start) / 1000);
  announce(`${name}: ${what}`);
  const ticker = setInterval(() => announce(`still at ${name}, after ${seconds()} s`), TICK_MILLISECONDS);
  try {
    return await action();
  } finally {
    clearInterval(ticker);
    announce(`done with ${name}, after ${seconds()} s`);
  }
}
