// A server that a run has left behind would keep its port from every later run.

import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { attempt } from '../../base/runtime/debug.js';
import { readText } from '../../base/runtime/root.js';
import { INHERITED_VARIABLE } from '../../settings/inherited.js';

/** Kills the remaining processes of the run that has this directory. They are found by their environment. */
export function endLeftovers(folder: string): void {
  const pids =
    process.platform === 'linux'
      ? namingInEnvironment(folder)
      : process.platform === 'darwin'
        ? listedByPs(folder)
        : [];
  for (const pid of pids) attempt(`end the process ${pid}`, () => process.kill(pid, 'SIGKILL'));
}

function namingInEnvironment(folder: string): number[] {
  const pids = (attempt('list the processes', () => readdirSync('/proc')) ?? []).filter((name) => /^\d+$/.test(name));
  const inherited = (pid: string): string | undefined =>
    readText(`/proc/${pid}/environ`)
      .split('\0')
      .find((pair) => pair.startsWith(`${INHERITED_VARIABLE}=`));
  return pids.filter((pid) => inherited(pid)?.includes(JSON.stringify(folder))).map(Number);
}

/** `ps` shows a process's environment after its command line. */
function listedByPs(folder: string): number[] {
  const { stdout } = spawnSync('ps', ['-axwwE', '-o', 'pid=,command='], { encoding: 'utf8', maxBuffer: 2 ** 26 });
  return (stdout ?? '')
    .split('\n')
    .flatMap((line) => (line.includes(`"folder":${JSON.stringify(folder)}`) ? Number.parseInt(line, 10) : []));
}
