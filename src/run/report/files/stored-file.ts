import { isRecord } from '../../../base/runtime/is-record.js';
import { quote } from '../../../base/text/printable.js';
import { type FileKind, fileError } from '../../../settings/text-file.js';
import type { RunCoverage } from '../entry.js';

/** Reads the fields of one object in a stored file, and throws a usage error for a value of the wrong type. */
export class Fields {
  readonly #values: Record<string, unknown>;

  constructor(
    value: unknown,
    /** Where it lies in the file, such as `warnings[3]`. */
    readonly place: string,
    readonly damaged: (problem: string) => TypeError,
  ) {
    if (!isRecord(value)) throw damaged(`${place || 'Its content'} is ${quote(value)} rather than an object.`);
    this.#values = value;
  }

  get keys(): string[] {
    return Object.keys(this.#values);
  }

  has(key: string): boolean {
    return this.#values[key] !== undefined && this.#values[key] !== null;
  }

  text(key: string): string {
    return this.read(key, 'text', (value) => typeof value === 'string');
  }

  optionalText(key: string): string | undefined {
    return this.has(key) ? this.text(key) : undefined;
  }

  count(key: string): number {
    return this.read(key, 'a whole number', isCount);
  }

  isSet(key: string): boolean {
    return this.has(key) && this.read(key, 'true or false', (value) => typeof value === 'boolean');
  }

  oneOf<Choice>(key: string, choices: readonly Choice[]): Choice {
    return this.read(key, `one of ${choices.join(', ')}`, (value) => choices.includes(value as Choice));
  }

  texts(key: string): string[] {
    return this.#list(key, 'a list of text', (item) => typeof item === 'string');
  }

  counts(key: string): number[] {
    return this.#list(key, 'a list of whole numbers', isCount);
  }

  object(key: string): Fields {
    return new Fields(this.#values[key], this.#name(key), this.damaged);
  }

  objects(key: string): Fields[] {
    const items = this.read<unknown[]>(key, 'a list', Array.isArray);
    return items.map((item, index) => new Fields(item, `${this.#name(key)}[${index}]`, this.damaged));
  }

  read<Value>(key: string, wanted: string, isWanted: (value: unknown) => boolean): Value {
    const value = this.#values[key];
    if (isWanted(value)) return value as Value;
    throw this.damaged(`${this.#name(key)} is ${this.has(key) ? quote(value) : 'missing'}, and should be ${wanted}.`);
  }

  #list<Item>(key: string, wanted: string, isItem: (item: unknown) => boolean): Item[] {
    return this.has(key) ? this.read(key, wanted, (value) => Array.isArray(value) && value.every(isItem)) : [];
  }

  #name(key: string): string {
    return this.place === '' ? key : `${this.place}.${key}`;
  }
}

/** A baseline or a report, with the newest version of its format. */
export interface StoredKind extends FileKind {
  readonly version: number;
}

/** Checks the file's `version`, and throws if a later version of tswarn wrote it. */
export function fieldsOf(content: unknown, path: string, kind: StoredKind): Fields {
  const fields = new Fields(content, '', (problem) => fileError(path, kind, `It is damaged: ${problem}`));
  const version = fields.read<number>('version', `from 1 to ${kind.version}`, (value) => isCount(value) && value !== 0);
  if (version <= kind.version) return fields;
  const problem = `It has version ${version}, which is newer than the version ${kind.version} that this tswarn reads.`;
  throw fileError(path, kind, problem, 'Upgrade tswarn.');
}

/** Normalizes a stored path, which someone may have edited to have backslashes or a leading `./`. */
export function storedPath(path: string): string {
  return path.replaceAll('\\', '/').replace(/^\.\//, '');
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function readCoverage(file: Fields): RunCoverage {
  const sources = file.texts('sources');
  // Version 2 named the target among the sources.
  const older = sources.flatMap((source) => /^targetNode (\d+)$/.exec(source)?.[1] ?? []).map(Number);
  return {
    nodes: file.counts('node'),
    sources: sources.filter((source) => !source.startsWith('targetNode')),
    target: file.has('targetNode') ? file.count('targetNode') : older.at(-1),
  };
}

export function storeCoverage({ nodes, sources, target }: RunCoverage, version: number): object {
  const named = version < 3 && target !== undefined ? [...sources, `targetNode ${target}`] : sources;
  return {
    node: nodes.length > 0 ? nodes : undefined,
    sources: named.length > 0 ? named : undefined,
    targetNode: version < 3 ? undefined : target,
  };
}
