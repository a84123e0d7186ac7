import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withRealFs } from '../runtime/real-fs.js';
import { keep } from '../text/clip.js';
import type { Emission } from '../warning/emission.js';
import type { Outcome } from '../warning/outcome.js';
import { fromRoot, locatePackage } from '../warning/paths.js';
import type { Entry } from './entry.js';
import { messageStabilizer } from './stable-message.js';

const MAX_TEXT_LENGTH = 1000;
const MAX_NAME_LENGTH = 200;
const MAX_REMEMBERED_FILES = 5000;

/** Reduces warnings to plain data, which holds on to nothing and can cross to another process. */
export function entryMaker(root: string): (emission: Emission, outcome: Outcome, owner?: string) => Entry {
  const relative = remembering((file) => fromRoot(file, root));
  const versionAt = remembering((file) => withRealFs(() => packageVersion(file)));
  const stabilize = messageStabilizer(root, process.pid);

  return (emission, outcome, owner) => {
    const name = keep(emission.kind.name, MAX_NAME_LENGTH);
    const code = emission.kind.code && keep(emission.kind.code, MAX_NAME_LENGTH);
    // Counted by kind alone, so that ignoring needs no stack.
    if (outcome === 'ignored') return { name, code, outcome, count: 1, owners: [] };

    const { site, blame, package: raiser, packageFile } = emission.origin;
    const { detail } = emission.particulars;
    const message = keep(emission.message, MAX_TEXT_LENGTH);
    const stable = code === undefined ? stabilize(emission.message.slice(0, MAX_TEXT_LENGTH)) : message;
    return {
      name,
      code,
      message,
      stableMessage: stable === message ? undefined : keep(stable),
      detail: detail && keep(detail, MAX_TEXT_LENGTH),
      filename: site && relative(site.filename),
      lineno: site?.lineno,
      package: raiser,
      packageVersion: raiser && packageFile && versionAt(packageFile),
      blame: blame && { filename: relative(blame.filename), lineno: blame.lineno, package: blame.package },
      outcome,
      count: 1,
      owners: owner === undefined ? [] : [[owner, 1]],
    };
  };
}

function packageVersion(file: string): string | undefined {
  try {
    const { version } = JSON.parse(readFileSync(join(locatePackage(file)?.folder ?? file, 'package.json'), 'utf8'));
    return typeof version === 'string' ? version : undefined;
  } catch {
    return undefined;
  }
}

function remembering<Value>(compute: (file: string) => Value): (file: string) => Value {
  const known = new Map<string, Value>();
  return (file) => {
    if (known.size > MAX_REMEMBERED_FILES) known.clear();
    if (!known.has(file)) known.set(file, compute(file));
    return known.get(file) as Value;
  };
}
