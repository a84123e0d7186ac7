// Stores and reads the `upgrade` and `updates` fields of a report.

import { mergeEntries } from '../tally.js';
import type { Outcome, Pin } from '../upgrade-outcome.js';
import { type Failure, joinFailures, UPDATE_RESULTS, type Update, type Upgrade, VERDICTS } from '../upgrade-outcome.js';
import { restoreEntry, restoreFields, storeEntry } from './stored-entry.js';
import type { Fields } from './stored-file.js';

export function storeUpgrade(upgrade: Upgrade): object {
  const { afterUpdates } = upgrade;
  const stored = ({ warnings }: Outcome) => warnings?.map((entry) => storeEntry({ ...entry, traces: undefined }));
  return {
    ...upgrade,
    warnings: stored(upgrade),
    afterUpdates: afterUpdates && { ...afterUpdates, warnings: stored(afterUpdates) },
  };
}

export function restoreUpgrade(fields: Fields): Upgrade {
  const after = fields.has('afterUpdates') ? fields.object('afterUpdates') : undefined;
  const applied = fields.has('applied') ? fields.object('applied') : undefined;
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
    caughtErrors: fields.has('caughtErrors') ? fields.objects('caughtErrors').map(restoreFailure) : undefined,
    afterUpdates: after && {
      verdict: after.oneOf('verdict', VERDICTS),
      reason: after.optionalText('reason'),
      failures: after.objects('failures').map(restoreFailure),
      warnings: after.has('warnings') ? after.objects('warnings').map(restoreEntry) : undefined,
    },
    applied: applied && {
      problem: applied.optionalText('problem'),
      changedFiles: applied.texts('changedFiles'),
      undo: applied.optionalText('undo'),
    },
    pins: fields.has('pins') ? fields.objects('pins').map(restorePin) : undefined,
    neverLoaded: fields.has('neverLoaded') ? fields.texts('neverLoaded') : undefined,
    warnings: fields.has('warnings') ? fields.objects('warnings').map(restoreEntry) : [],
  };
}

/** The worst verdict of the shards, with the failures and the warnings of all. */
export function mergeUpgrades(upgrades: readonly Upgrade[]): Upgrade | undefined {
  const worst = worstOf(upgrades);
  const outcomes = upgrades.map(
    ({ afterUpdates, verdict, failures, warnings }) => afterUpdates ?? { verdict, failures, warnings },
  );
  const afterUpdates = upgrades.some((each) => each.afterUpdates) ? worstOf(outcomes) : undefined;
  // One shard that has loaded a dependency is enough.
  const neverLoaded = worst?.neverLoaded?.filter((name) => upgrades.every((each) => each.neverLoaded?.includes(name)));
  // `applied` describes one shard's checkout, so it is dropped when several are merged.
  return worst && { ...worst, afterUpdates, neverLoaded, applied: upgrades.length === 1 ? worst.applied : undefined };
}

function worstOf<Each extends Outcome>(outcomes: readonly Each[]): Each | undefined {
  const [worst] = outcomes.toSorted((a, b) => VERDICTS.indexOf(b.verdict) - VERDICTS.indexOf(a.verdict));
  const all = outcomes.flatMap(({ failures }) => failures);
  const failures = joinFailures(all, ({ blame, message }) => JSON.stringify(blame) ?? message);
  return worst && { ...worst, failures, warnings: mergeEntries(outcomes.flatMap(({ warnings = [] }) => warnings)) };
}

function restorePin(fields: Fields): Pin {
  return { filename: fields.text('filename'), lineno: fields.count('lineno'), text: fields.text('text') };
}

function restoreFailure(fields: Fields): Failure {
  return {
    message: fields.text('message'),
    ...restoreFields(fields, ['package', 'blame', 'caller', 'via']),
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
    stalePatches: fields.has('stalePatches') ? fields.texts('stalePatches') : undefined,
    log: fields.optionalText('log'),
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
