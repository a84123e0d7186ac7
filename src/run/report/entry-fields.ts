// The table of the fields that describe a warning in a report. The `Entry` type and the `json` format come from it, as
// does the code that creates, merges, stores and reads entries. The rows are in the order of the keys in a file.

import { manifestIn } from '../../base/packages/manifest.js';
import { isPackageManagerCode } from '../../base/packages/tool.js';
import { detachString } from '../../base/text/clip.js';
import type { Line } from '../../base/text/line.js';
import type { Emission } from '../../core/warning/emission.js';
import {
  BLAME,
  BLAMED_PATH,
  COUNT,
  type FieldType,
  FLAG,
  LINE,
  MASKED_TEXT,
  PATH,
  TEXT,
  TEXTS,
} from './field-types.js';
import { isFromTool } from './tool-entries.js';

export const MAX_TEXT_LENGTH = 1000;

/** A warning that is about to become an entry, with helpers that depend on the run's root. */
export interface Observed extends Pick<Emission, 'origin' | 'options' | 'source'> {
  /** Cut to `MAX_TEXT_LENGTH`. */
  readonly message: string;
  readonly stableMessage: string;
  readonly formerMessage: string;
  relative(path: string): string;
  stableFile(path: string): string | undefined;
}

export interface Field<Value = unknown> {
  readonly type: FieldType<Value>;
  /** Computes the field from a warning. Absent for a field that the run sets later. */
  of?(warning: Observed): Value | undefined;
  /** Set if the `json` format prints this field. */
  readonly isPrinted?: true;
  /** Set if the field is dropped when a run has too many groups to keep their text. */
  readonly isText?: true;
  /** Set if entries that differ in this field are never merged. */
  readonly separates?: true;
  /**
   * Warnings in one group can differ in this field, and only one of them is shown. To pick the same one in any order of
   * arrival, fields are compared in order of `rank`. The lowest key wins, or with `highestWins` the highest.
   */
  readonly tieBreak?: {
    readonly rank: number;
    key(value: Value | undefined): string | number;
    readonly highestWins?: true;
  };
}

function field<Value>(type: FieldType<Value>, rest: NoInfer<Omit<Field<Value>, 'type'>> = {}): Field<Value> {
  return { type, ...rest };
}

const asText = (value: string | readonly string[] = ''): string => String(value);

export const ENTRY_FIELDS = {
  /** Absent when the warning was ignored, or folded into a count. */
  message: field(TEXT, { of: ({ message }) => message, isPrinted: true, isText: true }),
  /** The message with its changing parts masked, if that differs from the message. It identifies the warning. */
  stableMessage: field(MASKED_TEXT, {
    of: ({ message, stableMessage }) => (stableMessage === message ? undefined : stableMessage),
    isText: true,
    tieBreak: { rank: 12, key: asText, highestWins: true },
  }),
  /** The masked text that a baseline of version 3 or 4 would store, if that differs from `stableMessage`. */
  formerMessage: field(MASKED_TEXT, {
    of: ({ stableMessage, formerMessage }) => (formerMessage === stableMessage ? undefined : formerMessage),
    isText: true,
    tieBreak: { rank: 13, key: asText, highestWins: true },
  }),
  detail: field(TEXT, {
    of: ({ options: { detail } }) => detail && detachString(detail, MAX_TEXT_LENGTH),
    isPrinted: true,
    isText: true,
    tieBreak: { rank: 9, key: asText, highestWins: true },
  }),
  /** The file of the line that emitted it. */
  filename: field(PATH, {
    of: ({ origin: { site }, relative }) => site && relative(site.filename),
    isPrinted: true,
    tieBreak: { rank: 7, key: asText },
  }),
  lineno: field(COUNT, {
    of: ({ origin }) => origin.site?.lineno,
    isPrinted: true,
    tieBreak: { rank: 8, key: (lineno = 0) => lineno },
  }),
  /** The package that emitted it. */
  package: field(TEXT, {
    of: ({ origin }) => origin.emittingPackage?.name,
    isPrinted: true,
    tieBreak: { rank: 10, key: asText, highestWins: true },
  }),
  packageVersion: field(TEXT, {
    of: ({ origin: { emittingPackage } }) => emittingPackage && manifestIn(emittingPackage.folder)?.version,
    isPrinted: true,
    tieBreak: { rank: 11, key: asText, highestWins: true },
  }),
  /** The line to change. */
  blame: field(BLAME, {
    of: ({ origin: { blame }, relative }) =>
      blame && { filename: relative(blame.filename), lineno: blame.lineno, package: blame.package },
    isPrinted: true,
    tieBreak: { rank: 14, key: (blame) => asText(blame?.package), highestWins: true },
  }),
  /**
   * The file name that identifies the warning, if masking the blamed path would lose information. It is set for project
   * files that existed before the run, and for packages outside `node_modules`.
   */
  stableFile: field(BLAMED_PATH, { of: ({ origin: { blame }, stableFile }) => blame && stableFile(blame.filename) }),
  /** The nearest line of the project's own code that led to it. */
  caller: field(LINE, {
    of: ({ origin: { caller }, relative }) => caller && { filename: relative(caller.filename), lineno: caller.lineno },
    isPrinted: true,
    tieBreak: { rank: 2, key: lineAsSortableText },
  }),
  /** The dependency chain from the project to the blamed package. */
  via: field(TEXTS, { of: ({ origin }) => origin.via, isPrinted: true, tieBreak: { rank: 5, key: asText } }),
  /**
   * If it is unknown which direct dependency loaded the blamed package: the candidates other than the first of `via`.
   */
  otherWays: field(TEXTS, {
    of: ({ origin }) => origin.dependencyChain?.otherWays,
    isPrinted: true,
    tieBreak: { rank: 4, key: asText },
  }),
  /** The package between the project's blamed line and the emitting package. */
  through: field(TEXT, { of: ({ origin }) => origin.through, isPrinted: true, tieBreak: { rank: 6, key: asText } }),
  /**
   * Set if the blame was only passed on to the project, so that `@app` does not match: the package whose line caused
   * the warning. Either that package or the project's call may be at fault.
   */
  passedOnFrom: field(TEXT, {
    of: ({ origin }) => (origin.blame?.package === undefined ? origin.directBlame?.package : undefined),
    tieBreak: { rank: 15, key: asText },
  }),
  /** For one of Node's codes that covers several functions: the one that was called, such as `url.resolve()`. */
  api: field(TEXT, { of: ({ options }) => options.api, tieBreak: { rank: 16, key: asText, highestWins: true } }),
  /** Set for a warning that a package emits once, while it loads. */
  onLoad: field(FLAG, { of: ({ origin }) => origin.isOnLoad || undefined }),
  /** Set for a warning that an unwatched process printed. It has no line. */
  unwatched: field(FLAG, { tieBreak: { rank: 1, key: (isSet) => (isSet ? 0 : 1) } }),
  /** Set for a line of the tool that ran the project, such as its test runner. */
  ofTool: field(FLAG, {
    of: ({ origin }) => isFromTool(origin.via) || undefined,
    tieBreak: { rank: 3, key: (isSet) => (isSet ? 1 : 0) },
  }),
  /** Set for a warning that is listed, but that no gate counts, such as a probe hit inside the package manager. */
  advisory: field(FLAG, {
    of: ({ source, origin }) =>
      source.isAdvisory || (source.isProbeHit && isPackageManagerCode(origin.blame?.package)) || undefined,
    separates: true,
  }),
  /** Set on a repeat that a rule hid, and that the gates still count. */
  gated: field(FLAG, { separates: true }),
  /** Set if the entry counts warnings that came after the limit on groups was reached. */
  folded: field(FLAG, { separates: true }),
};

type Table = typeof ENTRY_FIELDS;

export type FieldName = keyof Table;
export type FieldValues = {
  readonly [Name in keyof Table]?: (Table[Name] extends Field<infer Value> ? Value : never) | undefined;
};

export const FIELD_NAMES = Object.keys(ENTRY_FIELDS) as FieldName[];

export function fieldsWhere(test: (field: Field) => unknown): FieldName[] {
  return FIELD_NAMES.filter((name) => test(ENTRY_FIELDS[name]));
}

/** Builds an object with these fields, whose values come from `valueFor`. */
export function fieldValues<Name extends FieldName>(
  names: readonly Name[],
  valueFor: (name: Name, field: Field) => unknown,
): Pick<FieldValues, Name> {
  return Object.fromEntries(names.map((name) => [name, valueFor(name, ENTRY_FIELDS[name])])) as FieldValues;
}

/** An entry without a line sorts last. */
function lineAsSortableText(line: Line | undefined): string {
  return line === undefined ? '~' : `${line.filename}\0${String(line.lineno).padStart(10, '0')}`;
}
