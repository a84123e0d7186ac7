import { folderOfDependency } from '../../base/packages/dependencies.js';
import { launcherOf } from '../../base/packages/launcher-names.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot } from '../../base/packages/paths.js';
import { isWayToTool } from '../../base/packages/tool.js';
import { lazy, memoize, memoizeLast } from '../../base/runtime/memoize.js';
import { projectRoot } from '../../base/runtime/root.js';
import { detachString } from '../../base/text/clip.js';
import type { Line } from '../../base/text/line.js';
import type { Emission } from '../../core/warning/emission.js';
import type { Outcome } from '../../core/warning/outcome.js';
import { type Entry, type Trace, withTraces } from './entry.js';
import { plainText, textMasker } from './masking.js';
import { stableFileOf } from './stable-file.js';

const MAX_TEXT_LENGTH = 1000;
const MAX_NAME_LENGTH = 200;
const MAX_TRACED_LINES = 30;
const NO_OWNERS: Entry['owners'] = [];

type EntryMaker = (emission: Emission, outcome: Outcome, testName?: string) => Entry;

/**
 * Reduces warnings to plain data, which holds on to nothing and can cross to another process. A warning that comes
 * in a loop gets the very same entry each time, which a tally counts without working out its key again.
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

const isInLauncher = lazy(() => launcherOf(process.argv[1], undefined) !== undefined);

/** A development dependency that has a command, such as ts-node or tap, is a tool also where it is only loaded. */
const isDevelopmentTool = memoize((name) => {
  const root = projectRoot();
  const folder = manifestIn(root)?.devDependencies.includes(name) ? folderOfDependency(name, root) : undefined;
  return folder !== undefined && manifestIn(folder)?.hasCommand === true;
});

function isOfTool(via: readonly string[] | undefined): boolean {
  return via?.[0] !== undefined && (isInLauncher() || isWayToTool(via) || isDevelopmentTool(via[0]));
}

/** All that an entry is made from. A line's frame is cached, and so is the same object each time. */
function inputsOf({ kind, message, options, origin, source }: Emission): unknown[] {
  const { site, blame, caller, raiser, via, isOnLoad } = origin;
  const { detail, identityText } = options;
  return [
    kind,
    message,
    detail,
    identityText,
    site,
    blame,
    caller,
    raiser,
    via?.join(),
    isOnLoad,
    origin.directBlame,
    origin.facts.component?.name,
    origin.through,
    source,
  ];
}

function freshEntryMaker(root: string, startedAt: number): EntryMaker {
  const stableFile = memoize((file) => stableFileOf(file, root, startedAt));
  const relative = memoize((file) => fromRoot(file, root));
  const lineOf = (place: Line | undefined): Line | undefined =>
    place && { filename: relative(place.filename), lineno: place.lineno };
  const mask = memoizeLast(textMasker(root));
  const plain = plainText(root);

  return (emission, outcome, testName) => {
    const name = detachString(emission.kind.shownName, MAX_NAME_LENGTH);
    const code = emission.kind.code && detachString(emission.kind.code, MAX_NAME_LENGTH);
    // Counted by kind alone, so that ignoring needs no stack.
    if (outcome === 'ignored') return { name, code, outcome, count: 1, owners: NO_OWNERS };

    const { origin } = emission;
    const { site, blame, raiser } = origin;
    const { detail } = emission.options;
    const component = origin.facts.component?.name;
    const message = detachString(emission.message, MAX_TEXT_LENGTH);
    const text = emission.options.identityText ?? emission.message;
    const { identityText, complaint } = emission.options;
    const masked = mask((identityText && complaint ? `${text} ${complaint}` : text).normalize());
    const stableMessage =
      component === undefined ? masked : `${masked} (in ${detachString(component, MAX_NAME_LENGTH)})`;
    // On Node 20, a key that is added after a spread gives each object a hidden class of its own, of 700 bytes.
    const entry: Entry = {
      name,
      code,
      message,
      stableMessage: stableMessage === message ? undefined : stableMessage,
      detail: detail && detachString(detail, MAX_TEXT_LENGTH),
      filename: site && relative(site.filename),
      lineno: site?.lineno,
      package: raiser?.name,
      packageVersion: raiser && manifestIn(raiser.folder)?.version,
      blame: blame && { filename: relative(blame.filename), lineno: blame.lineno, package: blame.package },
      stableFile: blame && stableFile(blame.filename),
      caller: lineOf(origin.caller),
      via: origin.via,
      otherWays: origin.way?.otherWays,
      through: origin.through,
      onLoad: origin.isOnLoad || undefined,
      ofTool: isOfTool(origin.via) || undefined,
      advisory: emission.source.isAdvisory,
      outcome,
      traces: undefined,
      count: 1,
      owners: testName === undefined ? NO_OWNERS : [[testName, 1]],
    };
    const lines = new Map(origin.lines.map((line) => [`${line.filename}:${line.lineno}`, lineOf(line) as Line]));
    const trace: Trace = {
      text:
        code === undefined ? detachString(plain(Buffer.from(text.slice(0, MAX_TEXT_LENGTH)).toString())) : undefined,
      lines: [...lines.values()].slice(0, MAX_TRACED_LINES),
      stackless: (blame !== undefined && !origin.isSiteOnStack) || undefined,
    };
    return withTraces(entry, [trace]);
  };
}
