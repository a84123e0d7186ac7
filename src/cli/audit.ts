import { NEWEST_MAJOR } from '../deprecations/majors.js';
import { formatByOwner } from '../report/formats/by-owner.js';
import { runChild } from '../run/command/run-child.js';
import { type OptionalSources, optionalSourcesOf } from '../settings/optional-sources.js';
import type { Settings } from '../settings/read-settings.js';
import type { Command } from './command.js';
import { commandOf, endingOf, runAndConclude } from './run.js';
import { RUN_FLAGS, settingsFrom } from './setting-flags.js';

export const audit: Command = {
  name: 'audit',
  summary: 'run a command with every source on, and list what to fix by who must act',
  operands: 'command',
  flags: RUN_FLAGS,
  examples: ['tswarn audit -- npm test', 'tswarn audit --target-node 24 -- node server.js'],
  async execute(line) {
    const given = settingsFrom(line.flags);
    const command = commandOf(audit, line);
    if (given.disable) return (await runChild(command)).code;
    // The newest Node is only what to look ahead to. It is a gate if the user names it.
    const target = given.targetNode ?? NEWEST_MAJOR;
    return runAndConclude(command, withEverySource(given, target), {
      ...endingOf(audit, line),
      present: (groups, { report, look, processes }) =>
        formatByOwner(groups, { root: given.root, target, processes, failed: report.failed }, look),
    });
  },
};

export function withEverySource(settings: Settings, target: number): Settings {
  const everything: OptionalSources = {
    methods: ['warn', 'error'],
    everyCall: true,
    target,
    isAudit: true,
    listsMuted: true,
  };
  return { ...settings, extras: optionalSourcesOf(settings, everything) };
}
