// Finds the versions of Node in GitHub's workflows and composite actions, and in GitLab's pipelines, each with the line
// that the user would have to edit.

import { isRecord } from '../../base/runtime/is-record.js';
import { yaml } from '../updates/libraries.js';
import { versionsOfImage } from './docker.js';
import type { Mention } from './mention.js';

const NODE_KEY = /^node(?:js)?(?:[-_]?version)?$/i;
/** GitHub's `${{ env.NAME }}`, and GitLab's `$NAME` or `${NAME}`. */
const REFERENCE = /\$\{\{ *(env|matrix|inputs)\.([\w.-]+) *\}\}|\$\{?(\w+)\}?/;
const MAX_REFERENCES = 4;
const MAX_VALUES = 50;

/** A value in the YAML file, with its key and its parent. */
interface Place {
  readonly value: unknown;
  readonly key?: string;
  readonly parent?: Place;
}

/** The strings that a value can have at run time, and the place where they are defined. */
interface Definition {
  readonly place: Place;
  readonly texts: readonly string[];
}

export function inCiFile(lines: readonly string[]): Mention[] {
  const lineCounter = new (yaml().LineCounter)();
  // This schema keeps `20.10` a string.
  const document = yaml().parseDocument(lines.join('\n'), { schema: 'failsafe', lineCounter, logLevel: 'silent' });
  const lineOf = (place: Place): number => {
    const path = ancestorsOf(place.parent).flatMap(({ key }) => key ?? []);
    const parent = document.getIn(path.reverse(), true);
    const key = yaml().isMap(parent) && parent.items.find((pair) => String(pair.key) === place.key)?.key;
    // A value that comes through an alias is reported at the alias.
    if (!yaml().isScalar(key)) return place.parent ? lineOf(place.parent) : 0;
    return lineCounter.linePos(key.range?.[0] ?? 0).line - 1;
  };
  const found = [...definitionsBeneath({ value: document.toJS() })].filter(({ texts }) => texts.length > 0);
  return [...new Map(found.map(({ place, texts }) => [lineOf(place), texts]))];
}

function* definitionsBeneath(parent: Place): Generator<Definition> {
  for (const place of childrenOf(parent)) {
    const { key = '' } = place;
    if (key === 'services') continue;
    if (parent.key === 'with' && NODE_KEY.test(key)) yield resolved(definedAt(place), place);
    else if (['container', 'image'].includes(key) || (key === 'name' && parent.key === 'image')) {
      const image = resolved(definedAt(place), place);
      yield { ...image, texts: image.texts.flatMap(versionsOfImage) };
    }
    if (key !== 'matrix') yield* definitionsBeneath(place);
    else {
      // An axis with a name like `node-version` counts even if no step is seen to use it.
      const rows = [place, ...childrenOf(at(place, 'include'))];
      const axes = rows.flatMap(childrenOf).filter((axis) => NODE_KEY.test(axis.key ?? ''));
      yield* axes.flatMap((axis) => inMatrix(place, [axis.key ?? '']) ?? []);
    }
  }
}

/** Expands the variable references in a value. `use` is the place from which they are looked up. */
function resolved(definition: Definition, use: Place, depth = MAX_REFERENCES): Definition {
  const [reference, context, path = '', variable] = REFERENCE.exec(definition.texts.join('\n')) ?? [];
  const source = reference && depth > 0 ? lookUp(context, (variable ?? path).split('.'), use) : undefined;
  if (reference === undefined || source === undefined) return definition;
  const texts = definition.texts.flatMap((text) => source.texts.map((each) => text.replace(reference, () => each)));
  // Report the line that defines the first variable: in `node:$VERSION-$VARIANT`, that of `VERSION`.
  const isFirstReference = depth === MAX_REFERENCES;
  const place = isFirstReference || definition.texts[0] === reference ? source.place : definition.place;
  return resolved({ place, texts: texts.slice(0, MAX_VALUES) }, use, depth - 1);
}

/** The nearest definition wins: that of the step, then of the job, then of the file. */
function lookUp(context: string | undefined, path: readonly string[], use: Place): Definition | undefined {
  const candidatesIn = (scope: Place): (Definition | undefined)[] => {
    if (context === 'matrix') return [inMatrix(at(scope, 'strategy', 'matrix'), path)];
    if (context === 'env') return [definedAt(at(scope, 'env', ...path))];
    if (context === 'inputs') {
      const owners = [scope, ...childrenOf(at(scope, 'on'))];
      return owners.map((owner) => definedAt(at(owner, 'inputs', ...path, 'default')));
    }
    // A reference without a context is one of GitLab's variables.
    const rows = childrenOf(at(scope, 'parallel', 'matrix')).map((row) => definedAt(at(row, ...path)));
    const variable = at(scope, 'variables', ...path);
    return [joined(rows), definedAt(variable), definedAt(at(variable, 'value'))];
  };
  return ancestorsOf(use)
    .flatMap(candidatesIn)
    .find((each) => each?.texts.length);
}

/** The values of an axis, without those that `exclude` removes from every job, and with those that `include` adds. */
function inMatrix(matrix: Place, [axis = '', ...inner]: readonly string[]): Definition | undefined {
  const valueIn = (row: Place): Definition => definedAt(at(row, axis, ...inner));
  const excluded = childrenOf(at(matrix, 'exclude'))
    .filter((row) => childrenOf(row).length === 1)
    .flatMap((row) => valueIn(row).texts);
  const place = at(matrix, axis);
  const listed = childrenOf(place).flatMap((item) => definedAt(at(item, ...inner)).texts);
  const texts = Array.isArray(place.value) ? listed.filter((text) => !excluded.includes(text)) : valueIn(matrix).texts;
  return joined([{ place, texts }, ...childrenOf(at(matrix, 'include')).map(valueIn)]);
}

function joined(definitions: readonly Definition[]): Definition | undefined {
  const first = definitions.find(({ texts }) => texts.length > 0);
  return first && { place: first.place, texts: [...new Set(definitions.flatMap(({ texts }) => texts))] };
}

function definedAt(place: Place): Definition {
  return { place, texts: [place.value].flat().filter((each) => typeof each === 'string' && each !== '') as string[] };
}

function at(start: Place, ...keys: string[]): Place {
  return keys.reduce<Place>(
    (parent, key) => ({ parent, key, value: isRecord(parent.value) ? parent.value[key] : undefined }),
    start,
  );
}

function childrenOf(parent: Place): Place[] {
  const entries = typeof parent.value === 'object' ? Object.entries(parent.value ?? {}) : [];
  return entries.map(([key, value]) => ({ parent, key, value }));
}

/** Returns the place itself, followed by its ancestors. */
function ancestorsOf(place: Place | undefined): Place[] {
  return place === undefined ? [] : [place, ...ancestorsOf(place.parent)];
}
