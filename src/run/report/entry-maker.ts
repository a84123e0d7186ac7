import { statSync } from 'node:fs';
import { owningPackageOf } from '../../base/packages/owning-package.js';
import { fromRoot, locatePackage, toPath } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { memoize } from '../../base/runtime/memoize.js';
import { exists } from '../../base/runtime/root.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import { detachString } from '../../base/text/clip.js';
import type { Line } from '../../base/text/line.js';
import type { Origin } from '../../core/warning/blame/origin.js';
import type { Emission } from '../../core/warning/emission.js';
import type { Outcome } from '../../core/warning/outcome.js';
import type { Frame } from '../../core/warning/stack/frames.js';
import { type Entry, type Trace, withTraces } from './entry.js';
import { ENTRY_FIELDS, fieldsWhere, fieldValues, MAX_TEXT_LENGTH, type Observed } from './entry-fields.js';
import { maskPath } from './mask-path.js';
import { relativeToRoot, withoutPositions } from './masking.js';
import { messageIdentifier } from './message-identity.js';

const MAX_NAME_LENGTH = 200;
const MAX_TRACED_LINES = 30;
const NO_OWNERS: Entry['owners'] = [];
const OBSERVED_FIELDS = fieldsWhere(({ of }) => of);
/** Has every key up front. On Node 20, adding a key after a spread gives each object its own 700-byte hidden class. */
const BLANK_ENTRY: Entry = {
  name: '',
  code: undefined,
  ...fieldValues(OBSERVED_FIELDS, () => undefined),
  outcome: 'shown',
  traces: undefined,
  count: 1,
  owners: NO_OWNERS,
};

type EntryMaker = (emission: Emission, outcome: Outcome, testName?: string) => Entry;

/**
 * Returns a function that converts a warning to plain data, which can be sent to another process. A warning repeated in
 * a loop gets the identical entry object, which `Tally` counts without computing its key again.
 */
export function entryMaker(root: string, startedAt = 0): EntryMaker {
  const make = freshEntryMaker(root, startedAt);
  let last: { inputs: readonly unknown[]; entry: Entry } | undefined;
  return (emission, outcome, testName) => {
    if (outcome === 'ignored') return make(emission, outcome, testName);
    const inputs = [outcome, testName, ...inputsOf(emission)];
    if (!last?.inputs.every((input, index) => input === inputs[index])) {
      last = { inputs, entry: make(emission, outcome, testName) };
    }
    return last.entry;
  };
}

const isExisting = memoize(exists);

/**
 * Returns everything that an entry depends on, for comparison by identity. Frames are cached, so they compare equal.
 */
function inputsOf({ kind, message, options, origin, source }: Emission): unknown[] {
  const { site, blame, caller, emittingPackage, via, isOnLoad } = origin;
  const { detail, identityText, api } = options;
  return [
    kind,
    message,
    detail,
    identityText,
    api,
    site,
    blame,
    caller,
    emittingPackage,
    via?.join(),
    isOnLoad,
    origin.directBlame,
    origin.facts.component?.name,
    origin.through,
    source,
  ];
}

/**
 * Returns the files that emitted or caused a warning. If a source map names a missing file, the compiled script is
 * used.
 */
function sourceFilesOf({ lines, caller, isOnLoad, emittingPackage }: Origin): string[] {
  const places = [...lines, ...(caller ? [caller] : [])] as (Line & Partial<Frame>)[];
  // Leave out the importing file, because which file loads a package first depends on the order of the tests.
  const relevant = isOnLoad ? places.filter((place) => place.package === emittingPackage?.name) : places;
  return relevant.map(({ filename, script }) => (script && !isExisting(filename) ? toPath(script) : filename));
}

function freshEntryMaker(root: string, startedAt: number): EntryMaker {
  const stableFile = memoize((file) => stableFileOf(file, root, startedAt));
  const relative = memoize((file) => fromRoot(file, root));
  const identify = messageIdentifier(root);
  const withoutRoot = relativeToRoot(root);
  const plain = (text: string): string => withoutPositions(withoutRoot(text));

  return (emission, outcome, testName) => {
    const name = detachString(emission.kind.shownName, MAX_NAME_LENGTH);
    const code = emission.kind.code && detachString(emission.kind.code, MAX_NAME_LENGTH);
    // Ignored warnings are counted by name and code only, so that ignoring needs no stack trace.
    if (outcome === 'ignored') return { name, code, outcome, count: 1, owners: NO_OWNERS };

    const { origin, options, source } = emission;
    const { identityText, complaint } = options;
    const text = identityText ?? emission.message;
    const fullText = identityText && complaint ? `${text} ${complaint}` : text;
    const { stable, former } = identify(fullText.normalize(), () => sourceFilesOf(origin));
    const component = origin.facts.component?.name;
    const inComponent = component === undefined ? '' : ` (in ${detachString(component, MAX_NAME_LENGTH)})`;
    const observed: Observed = {
      origin,
      options,
      source,
      message: detachString(emission.message, MAX_TEXT_LENGTH),
      stableMessage: stable + inComponent,
      // A baseline identifies a warning that has a code by that code, and not by its text.
      formerMessage: (code === undefined ? former : stable) + inComponent,
      relative,
      stableFile,
    };
    const owners: Entry['owners'] = testName === undefined ? NO_OWNERS : [[testName, 1]];
    const entry: Entry = { ...BLANK_ENTRY, name, code, outcome, owners };
    for (const field of OBSERVED_FIELDS) Reflect.set(entry, field, ENTRY_FIELDS[field].of?.(observed));

    const lines = new Map(
      origin.lines.map(({ filename, lineno }) => [`${filename}:${lineno}`, { filename: relative(filename), lineno }]),
    );
    const trace: Trace = {
      text:
        code === undefined ? detachString(plain(Buffer.from(text.slice(0, MAX_TEXT_LENGTH)).toString())) : undefined,
      lines: [...lines.values()].slice(0, MAX_TRACED_LINES),
      stackless: (origin.blame !== undefined && !origin.isSiteOnStack) || undefined,
    };
    return withTraces(entry, [trace]);
  };
}

/** Computes an entry's `stableFile` from its blamed path. `startedAt` is the time at which the run began. */
function stableFileOf(path: string, root: string, startedAt: number): string | undefined {
  const owningPackage = owningPackageOf(path);
  if (owningPackage !== undefined) {
    if (locatePackage(path) !== undefined || owningPackage.folder === path) return undefined;
    return maskPath(`node_modules/${owningPackage.name}/${fromRoot(path, owningPackage.folder)}`, false);
  }
  // Check the file's age only if masking would change its name.
  const name = fromRoot(path, root);
  return maskPath(name, false) !== name && birthOf(path) < startedAt ? name : undefined;
}

/**
 * Returns when a file was created, or else last changed. A file that is already gone was temporary, and counts as new.
 */
function birthOf(path: string): number {
  const stats = attempt(`look at ${path}`, () => withRealFs(() => statSync(path)));
  return stats === undefined ? Infinity : stats.birthtimeMs || stats.ctimeMs;
}
