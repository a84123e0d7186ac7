import { fromRoot } from '../base/packages/paths.js';
import { printable } from '../base/text/printable.js';
import { KEYS, SETTINGS } from '../settings/definitions.js';
import type { Command, CommandLine } from './command.js';
import { columns } from './help.js';
import { RUN_FLAGS, settingsFrom } from './setting-flags.js';

export const config: Command = {
  name: 'config',
  summary: 'print the root, the config file in use, and each setting with its source',
  flags: RUN_FLAGS,
  examples: ['tswarn config', 'tswarn config --config ci/tswarn.toml -W error'],
  execute,
};

function execute({ flags }: CommandLine): number {
  const settings = settingsFrom(flags);
  const { root, file, rules, categories, sources, notices } = settings;
  const table = (rows: string[][]): string =>
    rows.length === 0 ? '  none' : columns(rows.map((row) => row.map((cell) => printable(fromRoot(cell, root)))));

  const values = KEYS.map((key) => {
    const unset = key === 'summary' ? 'on in test runs and tswarn run' : 'none';
    return [key, String(settings[key] ?? SETTINGS[key].default ?? unset), sources[key] ?? 'default'];
  });
  const blocks = [
    `root: ${printable(root)}\nconfig file: ${printable(file ?? 'none')}`,
    `settings:\n${table(values)}`,
    `filters, weakest first:\n${table(rules.map(({ text, source }) => [text, source]))}`,
    `categories:\n${table([...categories].map(([name, parent]) => [name, `under ${parent}`, file ?? '']))}`,
    ...notices.map((notice) => `TswarnWarning: ${notice}`),
  ];
  process.stdout.write(`${blocks.join('\n\n')}\n`);
  return 0;
}
