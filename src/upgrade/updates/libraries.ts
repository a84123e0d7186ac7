import { writeFileSync } from 'node:fs';
import { attempt } from '../../base/runtime/debug.js';
import { lazy } from '../../base/runtime/memoize.js';
import { readText } from '../../base/runtime/root.js';

export const semver = lazy((): typeof import('./semver.js') => require('./semver.js'));
export const yaml = lazy((): typeof import('./yaml.js') => require('./yaml.js'));

/** The value under these keys in a YAML or JSON file. Undefined if there is none, or no such file. */
export function readYaml(file: string, keys: readonly string[]): unknown {
  const text = readText(file);
  const parse = () => (file.endsWith('.json') ? JSON.parse(text.trimStart()) : yaml().parseDocument(text).toJS());
  const content = text && attempt(`read ${file}`, parse);
  return keys.reduce((value, key) => value?.[key], content || undefined);
}

export function setInYaml(file: string, keys: readonly string[], value: string): void {
  const document = yaml().parseDocument(readText(file));
  document.setIn(keys, value);
  writeFileSync(file, String(document));
}

/** Deletes a key from a YAML or JSON file. */
export function deleteInYaml(file: string, keys: readonly string[]): void {
  const document = yaml().parseDocument(readText(file));
  if (document.hasIn(keys)) document.deleteIn(keys);
  writeFileSync(file, file.endsWith('.json') ? JSON.stringify(document.toJS(), null, 2) : String(document));
}
