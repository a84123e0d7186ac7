import type { BaselineChange } from '../run/gates/gates.js';
import { KEYS, type Key, keysWhere, SETTINGS } from '../settings/definitions.js';
import { flagLayer } from '../settings/layers.js';
import { readSettings, readValue, type Settings } from '../settings/read-settings.js';
import type { CommandLine, Flag } from './command.js';
import { ownCommand, withoutBaselineChange } from './command.js';

export const CONFIG_FLAG: Record<string, Flag> = {
  config: { value: 'file', help: 'use this config file, or "none"' },
};

export const RULE_FLAGS: Record<string, Flag> = {
  filter: { short: 'W', value: 'rule', multiple: true, help: 'add a rule: action:message:category:module:lineno' },
  ...CONFIG_FLAG,
};

/** The flags of the gates and the report, which `tswarn report` takes too. */
export const VERDICT_FLAGS = flagsOf(keysWhere(({ scope }) => scope === 'verdict'));

export const VERBOSE_FLAG: Record<string, Flag> = {
  verbose: { help: 'list every text and every test, however many' },
};

export const RUN_FLAGS: Record<string, Flag> = { ...RULE_FLAGS, ...VERDICT_FLAGS, ...flagsOf(KEYS), ...VERBOSE_FLAG };

export function settingsFrom(flags: CommandLine['flags']): Settings {
  return readSettings('command', flagLayer(flagValuesOf(flags)));
}

/** The settings as they would be if nothing had turned tswarn off. */
export function settingsIfEnabled(flags: CommandLine['flags']): Settings {
  return readSettings('command', flagLayer({ ...flagValuesOf(flags), disable: false }));
}

/** The settings of a program that has only the preload, and the same config file. */
export function settingsWithoutTestTable({ config }: CommandLine['flags']): Settings {
  return readSettings('preload', flagLayer({ config }));
}

function flagValuesOf(flags: CommandLine['flags']): Record<string, unknown> {
  return { filters: flags.filter, config: flags.config, ...valuesOf(flags, KEYS) };
}

/** The path that `--report` names. It can be read even if another setting is invalid. */
export function reportPathOf({ report }: CommandLine['flags']): string | undefined {
  return readValue(flagLayer({ report }), 'report');
}

/** By key, the values that a command line gives these settings. */
export function valuesOf(flags: CommandLine['flags'], keys: readonly Key[]): Record<string, unknown> {
  return Object.fromEntries(
    keys.flatMap((key) => {
      const { flag = '' } = SETTINGS[key];
      return flags[flag] === undefined ? [] : [[key, flag.startsWith('no-') ? false : flags[flag]]];
    }),
  );
}

function flagsOf(keys: readonly Key[]): Record<string, Flag> {
  return Object.fromEntries(
    keys.flatMap((key) => {
      const { flag, help, type } = SETTINGS[key];
      const text = flag?.startsWith('no-') ? `do not ${help}` : help;
      return flag === undefined ? [] : [[flag, { help: text, value: type.placeholder, choices: type.choices }]];
    }),
  );
}

/** Repeats this command line with a flag that changes the baseline, ready to paste into a shell. */
export function repeatWith(name: string, { words, operands }: CommandLine): (change: BaselineChange) => string {
  const rest = withoutBaselineChange(words, name === 'report' ? 0 : operands.length);
  return (change) => ownCommand(name, `--${change}-baseline`, ...rest);
}
