import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { exists } from '../base/runtime/root.js';
import { refusal } from '../base/text/refusal.js';

/** A folder stands for the JSON files below it, which is how CI systems hand over the artifacts of shards. */
export function reportFiles(operand: string): string[] {
  const path = resolve(operand.replaceAll('\\', '/'));
  if (path.includes('*') && !exists(path)) return expand(path);
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const files = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.json'));
  if (files.length > 0) return files.map((name) => join(path, name));
  throw refusal(
    `cannot use the folder ${path}`,
    'It holds no .json file.',
    'Check that the shards wrote their reports there.',
  );
}

/** The shells of Windows leave a pattern to the program. */
function expand(path: string): string[] {
  const picomatch: typeof import('picomatch') = require('picomatch/posix');
  const pattern = path.replaceAll('\\', '/');
  const base = pattern.slice(0, pattern.lastIndexOf('/', pattern.indexOf('*')) + 1);
  const glob = pattern.slice(base.length);
  const names = exists(base) ? readdirSync(base, { recursive: glob.includes('/'), encoding: 'utf8' }) : [];
  const files = names.filter((name) => picomatch.isMatch(name.replaceAll('\\', '/'), glob));
  if (files.length > 0) return files.sort().flatMap((name) => reportFiles(join(base, name)));
  throw refusal(
    `cannot use the reports ${path}`,
    'No file matches.',
    'Check that the shards wrote their reports there.',
  );
}
