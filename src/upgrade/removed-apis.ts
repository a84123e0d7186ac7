// Links a failure on the target to a use of a removed API that the first run saw.
import { resolve } from 'node:path';
import { deprecationOf, stopsWorkingBy } from '../base/deprecations/look-up.js';
import type { Frame } from '../core/warning/stack/frames.js';
import type { Entry } from '../run/report/entry.js';
import { visibleGroups } from '../run/report/tally.js';
import type { Observation } from './observe.js';

/** An error or one of its causes, with its frames resolved to files. */
export interface Stack {
  readonly message: string;
  readonly frames: readonly Frame[];
}

export class RemovedApis {
  readonly #uses: readonly Entry[];
  readonly #root: string;

  constructor({ report, root }: Observation, target: number | undefined) {
    this.#uses = visibleGroups(report.entries).filter(({ code }) => stopsWorkingBy(code, target ?? 0));
    this.#root = root;
  }

  /** Returns the use of a removed API that caused an error, and its frame. `stacks` start with the innermost cause. */
  causeOf(stacks: readonly Stack[]): { use: Entry; frame?: Frame } | undefined {
    for (const { message, frames } of stacks) {
      for (const [index, frame] of frames.entries()) {
        const inFile = this.#uses.filter(
          ({ filename }) => filename && resolve(this.#root, filename) === frame.filename,
        );
        const onLine = inFile.filter(({ lineno }) => lineno === frame.lineno);
        // A removed export is `undefined`, and may be passed on and cause a TypeError deeper in the stack.
        const isDirect = index === 0 || /TypeError/.test(message);
        const use =
          onLine.find((each) => isNamedIn(message, each)) ??
          (index === 0 ? inFile.find((each) => isNamedIn(message, each)) : undefined) ??
          (isDirect ? onLine[0] : undefined);
        if (use !== undefined) return { use, frame };
      }
    }
    const hasFrames = stacks.some(({ frames }) => frames.length > 0);
    const use = hasFrames
      ? undefined
      : this.#uses.find((each) => stacks.some(({ message }) => isNamedIn(message, each)));
    return use && { use };
  }
}

function isNamedIn(message: string, { code }: Entry): boolean {
  const { probes = [], crash } = deprecationOf(code) ?? {};
  if (crash?.test(message)) return true;
  const missing =
    /(?<![\w$])([\w$]+)\)? is not a (?:function|constructor)|(?:export named|module:?) '?(?:node:)?(\w+)|(--[\w-]+)/.exec(
      message,
    );
  const name = missing?.slice(1).find(Boolean);
  return probes.some((probe) =>
    ('path' in probe
      ? probe.path.split('.').slice(-1)
      : 'modules' in probe
        ? probe.modules
        : 'flag' in probe
          ? [probe.flag]
          : []
    ).includes(name as string),
  );
}
