import { checkBaseline } from '../gates/baseline.js';
import { noticeEntry } from '../report/entry.js';
import { UNHEARD, unreadOutput } from '../run/causes.js';
import { watched } from '../run/children/watched-launch.js';
import { runChild } from '../run/command/run-child.js';
import { Escapes } from '../run/escapes.js';
import { LineReader } from '../run/output/lines.js';
import { tapStderr } from '../run/output/tap.js';
import { stderrIdentity } from '../run/own-stderr.js';
import { OwnedRun } from '../run/owned-run.js';
import { UNHEARD_EXIT_CODE } from '../run/spool/seal.js';
import { keysWhere } from '../settings/definitions.js';
import { INHERITED_VARIABLE, type Inherited, type RunTerms, readInherited } from '../settings/inherited.js';
import { variable } from '../settings/layers.js';
import { isEnforcing, type Settings } from '../settings/read-settings.js';
import { refusal } from '../text/refusal.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { RUN_FLAGS, repeatWith, settingsFrom, valuesOf } from './setting-flags.js';

export const run: Command = {
  name: 'run',
  summary: 'run a command, and sum up the warnings of every Node process beneath it',
  operands: 'command',
  flags: RUN_FLAGS,
  examples: [
    'tswarn run -- npm test',
    'tswarn run -W error::DeprecationWarning:@app -- node app.js',
    'tswarn run --baseline warnings.json --update-baseline -- npm test',
    'tswarn run --baseline warnings.json -- npm test',
  ],
  execute: (line) => runCommand(run, line, settingsFrom(line.flags)),
};

/** Runs the command of `run` or `audit` under watch. Returns the exit code. */
export async function runCommand(command: Command, line: CommandLine, settings: Settings): Promise<number> {
  const [program, ...args] = line.operands;
  if (!program) {
    throw misuse(
      command,
      `${command.name} needs a command`,
      'There is nothing to run.',
      `Write tswarn ${command.name} -- node app.js.`,
    );
  }
  if (settings.disable) return (await runChild({ file: program, args, env: process.env })).code;

  checkBaseline(settings);
  const owned = new OwnedRun(settings);
  try {
    const run = termsOf(owned);
    const escapes = new Escapes(settings, (pid) => owned.isWatching(pid));
    const lines = new LineReader((text) => escapes.read(text));
    // A report may be gated later.
    const wantsEscapes = isEnforcing(settings) || settings.report !== undefined;
    const tap = wantsEscapes ? tapStderr(run.folder, (bytes) => lines.push(bytes)) : undefined;
    const env = childEnvironment(run, settings, line, tap?.identity ?? stderrIdentity());
    owned.prepareFor(env);
    const exit = await runChild(watched({ file: program, args, env }, run), tap);
    await tap?.finish().catch((error: unknown) => owned.take({ fact: 'incomplete', cause: unreadOutput(error) }));
    lines.end();
    if (!exit.hasStarted) return exit.code;
    if (exit.code === UNHEARD_EXIT_CODE) owned.take({ fact: 'incomplete', cause: UNHEARD });
    const code = exit.code === UNHEARD_EXIT_CODE && run.mustBeComplete ? 0 : exit.code;
    if (settings.summary !== false) owned.take({ fact: 'wants summary' });
    for (const message of settings.notices) owned.take({ entry: noticeEntry(message) });
    const hasPassed = owned.conclude({
      hasSucceeded: code === 0 && !exit.wasInterrupted,
      commandTo: repeatWith(command.name, line),
      isAudit: command.name === 'audit',
      isVerbose: line.flags.verbose === true,
      countsProcesses: true,
      escapes: tap && escapes,
    });
    return code === 0 && !hasPassed ? 1 : code;
  } finally {
    owned.close();
  }
}

function termsOf(owned: OwnedRun): RunTerms {
  const { folder, settings } = owned;
  if (folder !== undefined) return { ...owned.terms(!printsAsItHappens(settings)), folder, commandParent: process.pid };
  throw refusal(
    'cannot create a temporary folder',
    'A run needs one for its records.',
    'Set TMPDIR to a writable folder.',
  );
}

function childEnvironment(
  run: RunTerms,
  settings: Settings,
  { flags }: CommandLine,
  stderr: string,
): NodeJS.ProcessEnv {
  // A choice of file is passed on as an absolute path, since a child may work in another folder.
  const config = (flags.config ?? variable('TSWARN_CONFIG')) && (settings.file ?? 'none');
  const outer = settings.run && readInherited().flags;
  const inherited: Inherited = {
    root: settings.root,
    file: settings.file,
    config: config || undefined,
    // How the warnings are printed is each command's own choice.
    flags: {
      ...outer,
      filters: flags.filter,
      format: undefined,
      ...valuesOf(
        flags,
        keysWhere(({ scope }) => scope === 'members'),
      ),
    },
    run,
    stderr,
    isBelowTestFile: process.env.NODE_TEST_CONTEXT !== undefined || undefined,
  };
  return { ...process.env, ...(config && { TSWARN_CONFIG: config }), [INHERITED_VARIABLE]: JSON.stringify(inherited) };
}

/** A format in the config file is meant for the bare preload, unless there is no summary to take its place. */
function printsAsItHappens({ sources, summary }: Settings): boolean {
  return sources.format === '--format' || (sources.format !== undefined && summary === false);
}
