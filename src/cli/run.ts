import { join } from 'node:path';
import { checkBaseline } from '../gates/baseline.js';
import { noticeEntry } from '../report/entry.js';
import { OwnedRun } from '../run/owned-run.js';
import { INHERITED_VARIABLE, type Inherited, readInherited } from '../settings/inherited.js';
import { variable } from '../settings/layers.js';
import type { Settings } from '../settings/read-settings.js';
import { refusal } from '../text/refusal.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { runChild } from './run-child.js';
import { RUN_FLAGS, settingsFrom, updateCommand } from './setting-flags.js';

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
  execute,
};

async function execute(line: CommandLine): Promise<number> {
  const [program, ...args] = line.operands;
  if (!program) {
    throw misuse(run, 'run needs a command', 'There is nothing to run.', 'Write tswarn run -- node app.js.');
  }
  // Inside another run, such as that of an `npx` which has the preload, this one still has its own settings and gates.
  const outer = readInherited().run;
  delete process.env[INHERITED_VARIABLE];
  const settings = settingsFrom(line.flags);
  if (settings.disable) return (await runChild(program, args, process.env)).code;

  checkBaseline(settings);
  const owned = new OwnedRun(settings, outer?.root === settings.root ? outer : undefined);
  try {
    const { code, hasStarted, wasInterrupted } = await runChild(program, args, childEnvironment(owned, line));
    if (!hasStarted) return code;
    if (settings.summary !== false) owned.ledger.take({ fact: 'wants summary' });
    for (const message of settings.notices) owned.ledger.take({ entry: noticeEntry(message) });
    const hasSucceeded = code === 0 && !wasInterrupted;
    const hasPassed = owned.conclude({
      hasSucceeded,
      updateCommand: updateCommand('run', line),
    });
    return code === 0 && !hasPassed ? 1 : code;
  } finally {
    owned.close();
  }
}

function childEnvironment(owned: OwnedRun, { flags }: CommandLine): NodeJS.ProcessEnv {
  const { folder, settings } = owned;
  if (folder === undefined) {
    throw refusal(
      'cannot create a temporary folder',
      'A run needs one for its records.',
      'Set TMPDIR to a writable folder.',
    );
  }
  // A choice of file is passed on as an absolute path, since a child may work in another folder.
  const config = (flags.config ?? variable('TSWARN_CONFIG')) && (settings.file ?? 'none');
  const inherited: Inherited = {
    root: settings.root,
    file: settings.file,
    config: config || undefined,
    flags: { filters: flags.filter, format: flags.format, traceResources: flags['trace-resources'] },
    run: { ...owned.terms(!printsAsItHappens(settings)), folder },
  };
  // `--require`, because `--import` would change how Node loads the main module.
  const preload = `--require "${join(__dirname, 'register.js').replace(/["\\]/g, '\\$&')}"`;
  return {
    ...process.env,
    NODE_OPTIONS: `${preload} ${process.env.NODE_OPTIONS ?? ''}`.trim(),
    ...(config && { TSWARN_CONFIG: config }),
    [INHERITED_VARIABLE]: JSON.stringify(inherited),
  };
}

/** A format in the config file is meant for the bare preload, unless there is no summary to take its place. */
function printsAsItHappens({ sources, summary }: Settings): boolean {
  return sources.format === '--format' || (sources.format !== undefined && summary === false);
}
