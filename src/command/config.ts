import { fromRoot } from '../base/packages/paths.js';
import { printable } from '../base/text/printable.js';
import { KEYS, type Key, SETTINGS } from '../settings/definitions.js';
import { testTableIn } from '../settings/layers.js';
import type { Settings } from '../settings/read-settings.js';
import type { Command, CommandLine } from './command.js';
import { columns } from './help.js';
import { RUN_FLAGS, settingsFrom, settingsWithoutTestTable } from './setting-flags.js';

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

  const rowOf = (of: Settings, key: Key): string[] => {
    const unset = key === 'summary' ? 'on in test runs and tswarn run' : 'none';
    return [key, String(of[key] ?? SETTINGS[key].default ?? unset), of.sources[key] ?? 'default'];
  };
  const isFromTestTable = (source: string | undefined): boolean => file !== undefined && source === testTableIn(file);
  const testKeys = KEYS.filter((key) => isFromTestTable(sources[key]));
  const describePreloadAlone = (): string => {
    const alone = settingsWithoutTestTable(flags);
    const rows = table(testKeys.map((key) => rowOf(alone, key)));
    return `[test] does not apply to a plain preload or to install()${testKeys.length > 0 ? `:\n${rows}` : '.'}`;
  };
  const hasTestTable = testKeys.length > 0 || rules.some(({ source }) => isFromTestTable(source));
  const blocks = [
    `root: ${printable(root)}\nconfig file: ${printable(file ?? 'none')}`,
    `settings:\n${table(KEYS.map((key) => rowOf(settings, key)))}`,
    `filters, weakest first:\n${table(rules.map(({ text, source }) => [text, source]))}`,
    `categories:\n${table([...categories].map(([name, parent]) => [name, `under ${parent}`, file ?? '']))}`,
    ...(hasTestTable ? [describePreloadAlone()] : []),
    ...notices.map((notice) => `TswarnWarning: ${notice}`),
  ];
  process.stdout.write(`${blocks.join('\n\n')}\n`);
  return 0;
}
