// The hidden output of a trial, which is kept in a file if the trial fails.

import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '../../base/runtime/debug.js';
import { lazy } from '../../base/runtime/memoize.js';
import { detachString } from '../../base/text/clip.js';

const MAX_LINES = 20_000;
const MAX_LINE_LENGTH = 1000;

const folder = lazy(() => mkdtempSync(join(tmpdir(), 'tswarn-logs-')));

export class OutputLog {
  readonly #lines: string[] = [];

  constructor(readonly name: string) {}

  /** Adds output. Beyond the limit, lines are dropped from the middle. */
  add(text: string): void {
    for (const line of text.split('\n')) {
      if (this.#lines.push(detachString(line.slice(0, MAX_LINE_LENGTH))) > MAX_LINES)
        this.#lines.splice(MAX_LINES / 4, MAX_LINES / 4, '… lines were left out here …');
    }
  }

  /** Returns the path of the file, or undefined if it could not be written. */
  save(): string | undefined {
    return attempt('keep the output of a trial', () => {
      const file = join(folder(), `${this.name}.log`);
      writeFileSync(file, `${this.#lines.join('\n')}\n`);
      return file;
    });
  }
}
