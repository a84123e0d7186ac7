import { types } from 'node:util';
import { isRecord } from '../../base/runtime/is-record.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
import { checkOptions } from './check-options.js';
import { noticeGenerator, noticeMisplacedOptions } from './likely-mistakes-in-calls.js';

interface Rest {
  readonly options: Record<string, unknown>;
  /** Absent in the block form. */
  readonly fn: ((...args: unknown[]) => unknown) | undefined;
  readonly args: unknown[];
}

/** Reads `options?, fn?, ...args`. */
export function readRest(given: readonly unknown[], knownOptions: readonly string[], call: string): Rest {
  const hasOptions = isRecord(given[0]) || (given[0] === undefined && given.length > 1);
  const options = checkOptions((hasOptions && given[0]) || {}, knownOptions, call);
  const rest = given.slice(hasOptions ? 1 : 0);
  const [fn, ...args] = rest;
  if (rest.length === 0) return { options, fn: undefined, args };
  if (typeof fn === 'function') {
    noticeMisplacedOptions(call, fn as Callable, args, knownOptions);
    if (call !== 'catchWarnings') noticeGenerator(call, fn as Callable);
    return { options, fn: fn as Rest['fn'], args };
  }

  const category = call === 'warns' || call === 'doesNotWarn' ? 'category, ' : '';
  const repair =
    typeof fn === 'string' || types.isRegExp(fn)
      ? `Call ${call}(${category}() => { … }). Text to look for goes into { match }.`
      : `Pass the function itself, as in ${call}(${category}() => work()), rather than what it returns.`;
  throw refusal(`${call}() got ${quote(fn)} in place of a function`, 'Only a function can be run.', repair);
}
