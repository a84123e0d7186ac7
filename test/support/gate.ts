import { assertOutcome, NODE, WARN } from './project';

export const ZERO = ['--max-warnings', '0'];

/** A watched Node, and then one that runs app.js, and has lost the preload in a way that tswarn does not see. */
export const ESCAPE = ['sh', '-c', '"$0" -e 0; eval "NODE_""OPTIONS= \\"\\$0\\" app.js"', NODE];

/**
 * The two halves of a gate's promise in one set-up. `runWith(line)` runs it under `ZERO`, with that line as the code
 * that may warn.
 */
export function itIsWatched(title, runWith) {
  it(`fails on a warning ${title}`, async () => {
    assertOutcome(await runWith(WARN), 1, /^(?!.*incomplete).*1 group of warnings, and maxWarnings allows 0/s);
  });

  it(`passes a clean run ${title}`, async () => assertOutcome(await runWith(''), 0, /^(?!.*incomplete)/s));
}
