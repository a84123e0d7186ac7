import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import { runChild } from '../../run/command/run-child.js';
import type { Words } from './package-managers.js';

const MAX_MILLISECONDS = 600_000;
const MAX_OUTPUT_LENGTH = 2 ** 24;
const MAX_COMPLAINT_LENGTH = 300;

export interface ManagerOutput {
  readonly hasSucceeded: boolean;
  readonly stdout: string;
  /** What it has to say of a failure, in one line. */
  readonly complaint: string;
}

/** Runs a package manager out of sight, and unwatched. Its arguments pass through no shell. */
export async function runManager(
  [file = '', ...args]: Words,
  cwd: string,
  given: NodeJS.ProcessEnv,
): Promise<ManagerOutput> {
  const env = { ...given, TSWARN_DISABLE: '1', COREPACK_ENABLE_AUTO_PIN: '0', npm_config_update_notifier: 'false' };
  const output = { stdout: '', stderr: '' };
  let closing: Promise<unknown> | undefined;
  const { code, hasStarted, hasTimedOut } = await runChild(
    { file, args, cwd, env },
    {
      stdio: ['ignore', 'pipe', 'pipe'],
      attach(child) {
        closing = child && once(child, 'close').catch(() => {});
        for (const name of ['stdout', 'stderr'] as const) {
          child?.[name]?.setEncoding('utf8').on('data', (text: string) => {
            if (output[name].length < MAX_OUTPUT_LENGTH) output[name] += text;
          });
        }
      },
    },
    MAX_MILLISECONDS,
  );
  await closing;
  const said = hasTimedOut ? 'It did not end within ten minutes.' : complaintIn(`${output.stderr}\n${output.stdout}`);
  const complaint = hasStarted ? said : `${file} could not be started.`;
  return { hasSucceeded: code === 0, stdout: output.stdout, complaint };
}

/** The first two lines about an error, since npm gives just a code in its first. */
function complaintIn(text: string): string {
  const lines = stripVTControlCharacters(text)
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '');
  const errors = lines.filter((line) => /error|ERR|YN00(01|35|82)/i.test(line));
  const chosen = (errors.length > 0 ? errors : lines)
    .slice(0, 2)
    .map((line) => line.replace(/^\s*(npm (error|ERR!)|error) /, '').trim());
  return chosen.join(': ').slice(0, MAX_COMPLAINT_LENGTH);
}
