import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { exists } from '../runtime/root.js';
import { reasonOf, refusal } from '../text/refusal.js';

/** Writes beside the file and renames, so that a reader or a crash never meets half of it. */
export function writeAtomically(path: string, text: string, noun: string): void {
  let temporary: string | undefined;
  try {
    // A rename would put a plain file in place of `/dev/stdout` or a named pipe.
    if (exists(path) && !statSync(path).isFile()) {
      writeFileSync(path, text);
      return;
    }
    mkdirSync(dirname(path), { recursive: true });
    const target = exists(path) ? realpathSync(path) : path;
    temporary = `${target}.${process.pid}.tmp`;
    writeFileSync(temporary, text);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary !== undefined && exists(temporary)) rmSync(temporary);
    throw refusal(`cannot write the ${noun} ${path}`, reasonOf(error), 'Choose a file that this process may write.');
  }
}
