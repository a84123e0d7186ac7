import type { Report } from '../entry.js';
import type { Change, Update } from '../upgrade-outcome.js';
import type { Item, Outline } from './outline.js';

const MAX_NAMED = 3;

export function outlineOfUpdates({ updates, searchStopped }: Report, isVerbose: boolean): Outline {
  if (updates === undefined) return [];
  const fixes = updates.filter(({ result }) => result === 'fixes').length;
  const notes = [
    searchStopped && `The search stopped early, and this is what it had found. ${searchStopped}`,
    !searchStopped && updates.length === 0 && 'No dependency leads to a finding that an update was seen to fix.',
    fixes > 1 && 'The fixes were tried together. Type their commands in this order.',
  ];
  return [
    {
      title: 'Updates, each tried in a copy of the project',
      level: 'notice',
      note: notes.filter(Boolean).join(' ') || undefined,
      items: updates.map((update) => itemOf(update, isVerbose)),
    },
  ];
}

function itemOf(update: Update, isVerbose: boolean): Item {
  const { package: name, from, to, result, command, changed, gone, stay, reason, deprecated, passedOver } = update;
  const { ownLines = [], edit, override, scriptsNotRun, stalePatches = [], log } = update;
  const list = (texts: readonly string[]): string =>
    isVerbose || texts.length <= MAX_NAMED
      ? texts.join(', ')
      : `${texts.slice(0, MAX_NAMED - 1).join(', ')} and ${texts.length - MAX_NAMED + 1} more`;
  const texts: Record<Update['result'], string> = {
    fixes: `fixes ${list(gone)}, and nothing new fails.`,
    'fixes-but-fails': `${list(gone)} ${gone.length === 1 ? 'is' : 'are'} no longer seen, but the command fails: ${reason}`,
    'no-effect': `${describeNoEffect(update)}.${fixFor(update)}`,
    newest: `this is the newest release.${fixFor(update)}`,
    'not-tried': `not tried. ${reason}`,
  };
  const notes = [
    result === 'fixes' && isNewMajor(from, to) && 'A new major: read its release notes.',
    result === 'fixes' &&
      `Changes ${list([...(from === to ? [] : [{ package: name, from, to }]), ...changed].map(describeChange))}.`,
    ...stalePatches.map((file) => `The patch ${file} does not apply to the update. Remove or redo it first.`),
    override && `Or stay on ${from}, with an override that does as much: ${override}`,
    result === 'fixes' &&
      scriptsNotRun &&
      `The trial did not run the install script of ${list(scriptsNotRun)}. Your install may.`,
    ownLines.length > 0 &&
      `It warns about your own code. Change ${list(ownLines)}${result === 'fixes' ? ' first: a release that no longer warns may have removed what you use' : ''}.`,
    stay.length > 0 && `Still there: ${list(stay)}.`,
    log && `The trial's output is in ${log}`,
    deprecated && `It is deprecated: ${deprecated}`,
    passedOver && `${name} ${passedOver.version} was skipped, since it needs Node ${passedOver.engines}.`,
  ];
  return {
    ...(result === 'fixes' ? { heading: command ?? edit, isCommand: true } : { label: `${name} ${to}` }),
    text: texts[result],
    notes: notes.filter((note) => typeof note === 'string'),
  };
}

function describeNoEffect({ from, to, changed }: Update): string {
  if (from !== to) return 'that update does not help';
  return changed.length === 0
    ? 'no update that could be tried helps'
    : 'an update of the packages beneath it does not help';
}

/** Returns advice for an update that did not help. Empty if all remaining findings are in the project's own lines. */
function fixFor({ overridden, overriddenIn = 'package.json', stay, ownLines = [] }: Update): string {
  if (ownLines.length >= Math.max(stay.length, 1)) return '';
  return overridden
    ? ` ${overriddenIn} overrides ${overridden.join(' and ')}: lift that, and try again.`
    : ' Replace the package, or patch it.';
}

/** Before version 1.0.0, a new minor version counts as a new major. */
function isNewMajor(from: string, to: string): boolean {
  const [before, after] = [from, to].map((version) => /^(0\.)?\d+/.exec(version)?.[0]);
  return before !== after;
}

function describeChange({ package: name, from, to }: Change): string {
  return `${name} ${from && to ? `${from} to ${to}` : to ? `${to} (new)` : '(gone)'}`;
}
