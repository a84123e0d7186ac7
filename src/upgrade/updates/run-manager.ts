// Runs npm, pnpm or Yarn for `--try-updates` and `--apply`, and picks the error message out of its output.

import { once } from 'node:events';
import { withoutColour } from '../../base/text/colour.js';
import { runChild } from '../../run/command/run-child.js';
import type { Argv } from './package-managers.js';

export const MANAGER_MILLISECONDS = 600_000;
const MAX_OUTPUT_LENGTH = 2 ** 24;
const MAX_ERROR_LINE_LENGTH = 300;

export interface ManagerOutput {
  readonly hasSucceeded: boolean;
  readonly stdout: string;
  /** Both of its streams, without colour codes. */
  readonly all: string;
  /** Its error message, in one line. */
  readonly errorLine: string;
}

/** Runs a package manager with its output hidden, and without watching it. No shell is involved. */
export async function runManager(
  [file = '', ...args]: Argv,
  cwd: string,
  given: NodeJS.ProcessEnv,
  timeLimit = MANAGER_MILLISECONDS,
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
    timeLimit,
  );
  await closing;
  const all = withoutColour(`${output.stderr}\n${output.stdout}`);
  const said = hasTimedOut ? 'It did not end within ten minutes.' : errorLineIn(all);
  const errorLine = hasStarted ? said : `${file} could not be started.`;
  return { hasSucceeded: code === 0, stdout: output.stdout, all, errorLine };
}

/** Returns the first two error lines, since npm's first has only a code. */
function errorLineIn(text: string): string {
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  const errors = lines.filter((line) => /error|ERR|YN00(01|35|82)/i.test(line));
  const chosen = (errors.length > 0 ? errors : lines)
    .slice(0, 2)
    .map((line) => line.replace(/^\s*(npm (error|ERR!)|error) /, '').trim());
  return chosen.join(': ').slice(0, MAX_ERROR_LINE_LENGTH);
}
