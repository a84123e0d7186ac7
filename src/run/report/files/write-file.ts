import { fstatSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pause, writeFully } from '../../../base/runtime/output.js';
import { errorCode } from '../../../base/runtime/real-fs.js';
import { exists } from '../../../base/runtime/root.js';
import { reasonOf, refusal } from '../../../base/text/refusal.js';

const RENAME_TRIES = 10;

/** Writes beside the file and renames, so that a reader or a crash never meets half of it. */
export function writeAtomically(path: string, text: string, noun: string): void {
  let temporary: string | undefined;
  try {
    const descriptor = openDescriptorOf(path);
    // A rename would put a plain file in place of a named pipe, or of the log that stdout goes to.
    if (descriptor !== undefined) writeFully(descriptor, text);
    else if (exists(path) && !statSync(path).isFile()) writeFileSync(path, text);
    else {
      mkdirSync(dirname(path), { recursive: true });
      const target = exists(path) ? realpathSync(path) : path;
      temporary = `${target}.${process.pid}.tmp`;
      writeFileSync(temporary, text);
      renameWithRetries(temporary, target);
    }
  } catch (error) {
    if (temporary !== undefined && exists(temporary)) rmSync(temporary);
    throw refusal(`cannot write the ${noun} ${path}`, reasonOf(error), 'Choose a file that this process may write.');
  }
}

/** The descriptor of this process that a path stands for, by its name or by being the same file. */
function openDescriptorOf(path: string): number | undefined {
  const numbered = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (numbered !== undefined) return Number(numbered);
  const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
  if (stats === undefined || stats.ino === 0n) return undefined;
  return [1, 2].find((descriptor) => {
    const { dev, ino } = fstatSync(descriptor, { bigint: true });
    return dev === stats.dev && ino === stats.ino;
  });
}

/** Windows refuses while an editor or a virus scanner has the target open. */
function renameWithRetries(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const isBusy = process.platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(errorCode(error) ?? '');
      if (!isBusy || tries === RENAME_TRIES) throw error;
      pause(20 * tries);
    }
  }
}
