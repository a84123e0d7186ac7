import { NEWEST_MAJOR } from '../deprecations/majors.js';
import { type OptionalSources, optionalSourcesOf } from '../settings/optional-sources.js';
import type { Command } from './command.js';
import { runCommand } from './run.js';
import { RUN_FLAGS, settingsFrom } from './setting-flags.js';

export const audit: Command = {
  name: 'audit',
  summary: 'run a command with every source on, and list what to fix by who must act',
  operands: 'command',
  flags: RUN_FLAGS,
  examples: ['tswarn audit -- npm test', 'tswarn audit --target-node 24 -- node server.js'],
  execute(line) {
    const settings = settingsFrom(line.flags);
    // The newest Node is only what to look ahead to. It is a gate if the user names it.
    const everything: OptionalSources = {
      methods: ['warn', 'error'],
      everyCall: true,
      target: settings.targetNode ?? NEWEST_MAJOR,
      isAudit: true,
      listsMuted: true,
    };
    return runCommand(audit, line, { ...settings, extras: optionalSourcesOf(settings, everything) });
  },
};
