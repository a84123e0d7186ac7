// A package manager can take flags out of the command line before tswarn sees them. A gate among them would not run.

import { attempt } from '../base/runtime/debug.js';
import { usageError } from '../base/text/usage-error.js';
import { keysWhere, SETTINGS } from '../settings/definitions.js';
import type { Command, CommandLine } from './command.js';

/**
 * Yarn 1 turns `yarn tswarn run --max-warnings 0 -- node app.js` into `tswarn run node app.js`, and keeps the line as
 * it was typed in `npm_config_argv`. Returns tswarn's arguments with the dropped words put back.
 */
export function withFlagsThatYarnDropped(command: Command, args: readonly string[]): readonly string[] {
  const typed = wordsAfterScriptName();
  const separator = typed.indexOf('--');
  const [before, after] = [typed.slice(0, separator), typed.slice(separator + 1)];
  if (separator < 0 || !before.some((word) => isFlagOf(command, word))) return args;

  // Every descendant of Yarn inherits the variable. It describes this process only if the arguments end the same way.
  const own = args.slice(0, args.length - after.length);
  if (own.length === 0 || own.includes('--') || after.some((word, index) => word !== args[own.length + index]))
    return args;
  // Yarn passes on the words that it takes for neither a flag nor a flag's value. What is left came from the script.
  for (const word of before.toReversed()) if (own.at(-1) === word) own.pop();
  const restored = [...own, ...typed];
  return restored[0] === command.name ? restored : args;
}

/**
 * Throws for `npm run gate --max-warnings=0`, where npm takes the flag as its own and only passes it on as a variable.
 */
export function checkFlagsThatNpmKept(command: Command, { flags }: CommandLine): void {
  if (!process.env.npm_lifecycle_script?.includes('tswarn')) return;
  for (const key of keysWhere(({ gate }) => gate)) {
    const { flag = '' } = SETTINGS[key];
    const isKept = process.env[`npm_config_${flag.replaceAll('-', '_')}`] !== undefined;
    if (!isKept || !Object.hasOwn(command.flags, flag) || flags[flag] !== undefined) continue;
    throw usageError(
      `--${flag} did not reach tswarn`,
      'npm took it for one of its own options, so that gate would not run.',
      `Start tswarn with npx, or put -- before the flag, as in npm run <script> -- --${flag} ….`,
    );
  }
}

function wordsAfterScriptName(): string[] {
  const { npm_config_argv: json = '{}', npm_lifecycle_event: script = '' } = process.env;
  const original: unknown = attempt('read npm_config_argv', () => JSON.parse(json).original);
  if (!Array.isArray(original) || !original.includes(script)) return [];
  // After `yarn exec` comes the name of the program.
  return original.map(String).slice(original.indexOf(script) + (script === 'exec' ? 2 : 1));
}

function isFlagOf({ flags }: Command, word: string): boolean {
  const [name] = word.split('=', 1);
  return Object.entries(flags).some(
    ([long, { short }]) => name === `--${long}` || (short && word.startsWith(`-${short}`)),
  );
}
