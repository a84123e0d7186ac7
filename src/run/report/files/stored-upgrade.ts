// The outcome of an upgrade, and of updates, as a report's file has it.

import { mergeEntries } from '../tally.js';
import type { Pin } from '../upgrade-outcome.js';
import { type Failure, joinFailures, UPDATE_RESULTS, type Update, type Upgrade, VERDICTS } from '../upgrade-outcome.js';
import { restoreBlame, restoreEntry, storeEntry } from './stored-entry.js';
import type { Fields } from './stored-file.js';

export function storeUpgrade(upgrade: Upgrade): object {
  return { ...upgrade, warnings: upgrade.warnings.map((entry) => storeEntry({ ...entry, traces: undefined })) };
}

export function restoreUpgrade(fields: Fields): Upgrade {
  const after = fields.has('afterUpdates') ? fields.object('afterUpdates') : undefined;
  return {
    from: fields.text('from'),
    to: fields.text('to'),
    verdict: fields.oneOf('verdict', VERDICTS),
    reason: fields.optionalText('reason'),
    output: fields.has('output') ? fields.texts('output') : undefined,
    isOutputNew: fields.isSet('isOutputNew') || undefined,
    failedBefore: fields.isSet('failedBefore') || undefined,
    failures: fields.objects('failures').map(restoreFailure),
    failuresOnBoth: fields.has('failuresOnBoth') ? fields.objects('failuresOnBoth').map(restoreFailure) : undefined,
    afterUpdates: after && {
      verdict: after.oneOf('verdict', VERDICTS),
      failures: after.objects('failures').map(restoreFailure),
    },
    pins: fields.has('pins') ? fields.objects('pins').map(restorePin) : undefined,
    warnings: fields.has('warnings') ? fields.objects('warnings').map(restoreEntry) : [],
  };
}

/** The worst verdict of the shards, with the failures and the warnings of all. */
export function mergeUpgrades(upgrades: readonly Upgrade[]): Upgrade | undefined {
  const worst = worstOf(upgrades);
  const hasUpdates = upgrades.some(({ afterUpdates }) => afterUpdates);
  const afterUpdates = hasUpdates
    ? worstOf(upgrades.map((each) => each.afterUpdates ?? { verdict: each.verdict, failures: each.failures }))
    : undefined;
  return worst && { ...worst, afterUpdates, warnings: mergeEntries(upgrades.flatMap(({ warnings }) => warnings)) };
}

function worstOf<Outcome extends Pick<Upgrade, 'verdict' | 'failures'>>(
  outcomes: readonly Outcome[],
): Outcome | undefined {
  const [worst] = outcomes.toSorted((a, b) => VERDICTS.indexOf(b.verdict) - VERDICTS.indexOf(a.verdict));
  const all = outcomes.flatMap(({ failures }) => failures);
  return worst && { ...worst, failures: joinFailures(all, ({ blame, message }) => JSON.stringify(blame) ?? message) };
}

function restorePin(fields: Fields): Pin {
  return { filename: fields.text('filename'), lineno: fields.count('lineno'), text: fields.text('text') };
}

function restoreFailure(fields: Fields): Failure {
  return {
    message: fields.text('message'),
    ...restoreBlame(fields),
    tests: fields.has('tests') ? fields.texts('tests') : undefined,
    code: fields.optionalText('code'),
    needsRebuild: fields.isSet('needsRebuild') || undefined,
  };
}

export function restoreUpdate(fields: Fields): Update {
  const passedOver = fields.has('passedOver') ? fields.object('passedOver') : undefined;
  return {
    package: fields.text('package'),
    from: fields.text('from'),
    to: fields.text('to'),
    result: fields.oneOf('result', UPDATE_RESULTS),
    command: fields.optionalText('command'),
    edit: fields.optionalText('edit'),
    override: fields.optionalText('override'),
    scriptsNotRun: fields.has('scriptsNotRun') ? fields.texts('scriptsNotRun') : undefined,
    overriddenIn: fields.optionalText('overriddenIn'),
    changed: fields.objects('changed').map((change) => ({
      package: change.text('package'),
      from: change.optionalText('from'),
      to: change.optionalText('to'),
    })),
    gone: fields.texts('gone'),
    stay: fields.texts('stay'),
    ownLines: fields.has('ownLines') ? fields.texts('ownLines') : undefined,
    reason: fields.optionalText('reason'),
    deprecated: fields.optionalText('deprecated'),
    overridden: fields.has('overridden') ? fields.texts('overridden') : undefined,
    passedOver: passedOver && { version: passedOver.text('version'), engines: passedOver.text('engines') },
  };
}
