import { writeFileSync } from 'node:fs';
import { attempt } from '../../base/runtime/debug.js';
import { lazy } from '../../base/runtime/memoize.js';
import { readText } from '../../base/runtime/read-text.js';

export const semver = lazy((): typeof import('./semver.js') => require('./semver.js'));
const yaml = lazy((): typeof import('./yaml.js') => require('./yaml.js'));

/** The value under these keys in a YAML file. Undefined if there is none, or no such file. */
export function readYaml(file: string, keys: readonly string[]): unknown {
  const text = readText(file);
  const content = text && attempt(`read ${file}`, () => yaml().parseDocument(text).toJS());
  return keys.reduce((value, key) => value?.[key], content || undefined);
}

export function setInYaml(file: string, keys: readonly string[], value: string): void {
  const document = yaml().parseDocument(readText(file));
  document.setIn(keys, value);
  writeFileSync(file, String(document));
}
