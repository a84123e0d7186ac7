// `--until <text>`: a server never exits, so tswarn stops it once it has printed the text that says that it is ready.

import { manifestIn } from '../../base/packages/manifest.js';
import { foldersUpward } from '../../base/runtime/root.js';
import { quote } from '../../base/text/printable.js';

/**
 * How long the command goes on after the text. Node emits a warning a tick after its call. Also, the text may have
 * matched a source line that Node quotes in a crash. That command exits within this time, and keeps its exit code.
 */
const SETTLE_MILLISECONDS = 500;

export class ReadyText {
  hasAppeared = false;
  readonly #stopper = new AbortController();

  constructor(readonly text: string) {}

  /** Aborted when it is time to stop the command. */
  get signal(): AbortSignal {
    return this.#stopper.signal;
  }

  /** Takes a line of output without colour codes, or as much of one as has been printed. */
  read(line: string): void {
    if (this.hasAppeared || !line.includes(this.text) || isScriptBanner(line)) return;
    this.hasAppeared = true;
    setTimeout(() => this.#stopper.abort(), SETTLE_MILLISECONDS).unref();
  }

  describeAbsence(): string {
    return `the command ended without printing ${quote(this.text)}, which --until waits for.`;
  }
}

/** Before a package manager runs a script, it prints `> app@1.0.0 start` and `> node server.js`, or `$ node server.js`. */
function isScriptBanner(line: string): boolean {
  if (!line.startsWith('> ') && !line.startsWith('$ ')) return false;
  const rest = line.slice(2);
  const scripts = foldersUpward().flatMap((folder) => manifestIn(folder)?.scripts ?? []);
  return /^\S{1,214}@[\w.+-]{0,50} \S/.test(rest) || scripts.some((script) => script !== '' && rest.startsWith(script));
}
