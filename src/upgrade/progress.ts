import { writeStderr } from '../base/runtime/output.js';
import { formatGateMessages, lookFor } from '../run/report/formats/text.js';

/** The longest silence. It leaves a margin below the 15 seconds that the docs promise. */
const QUIET_MILLISECONDS = 10_000;

/** The activities in progress, innermost last. */
const activities: { readonly name: string; readonly start: number }[] = [];
let ticker: NodeJS.Timeout | undefined;

/** Prints a line of progress. */
export function announce(text: string): void {
  writeStderr(formatGateMessages([{ isFailure: false, text }], lookFor(2)));
  ticker?.refresh();
}

/** Runs an action whose output is hidden, and says after each long silence that it is still running. */
export async function withProgress<Result>(name: string, action: () => Promise<Result>): Promise<Result> {
  const activity = { name, start: Date.now() };
  activities.push(activity);
  ticker ??= setInterval(() => {
    const { name, start } = activities.at(-1) ?? activity;
    announce(`still at ${name}, after ${secondsSince(start)} s`);
  }, QUIET_MILLISECONDS);
  try {
    return await action();
  } finally {
    activities.splice(activities.indexOf(activity), 1);
    if (activities.length === 0) {
      clearInterval(ticker);
      ticker = undefined;
    }
  }
}

export function secondsSince(start: number): number {
  return Math.round((Date.now() - start) / 1000);
}
