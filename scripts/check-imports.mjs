// Checks that imports in src/ point only down this list, and never in a circle.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const LAYERS = [
  'adapters',
  'entries',
  'cli',
  'upgrade',
  'test-lifecycle',
  'startup',
  'run',
  'gates',
  'report',
  'api',
  'sources',
  'deliver',
  'decide',
  'scope',
  'settings',
  'rules',
  'hooks',
  'warning',
  'packages',
  'deprecations',
  'runtime',
  'text',
];

process.chdir(fileURLToPath(new URL('../src', import.meta.url)));
const files = readdirSync('.', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll('\\', '/'));
const problems = [];
const valueImports = new Map(files.map((file) => [file, []]));

for (const file of files) {
  if (rankOf(file) < 0) problems.push(`${file} is in no known layer`);
  for (const [, isType, specifier] of readFileSync(file, 'utf8').matchAll(
    /^(?:import|export)( type)? [^;]*? from '(\.[^']+)\.js';/gm,
  )) {
    const target = `${posix.join(posix.dirname(file), specifier)}.ts`;
    if (rankOf(target) < rankOf(file)) {
      problems.push(`${file} imports ${target}, which is above it`);
    }
    if (!isType) valueImports.get(file).push(target);
  }
}

const done = new Set();
for (const file of files) findCircles([file]);

for (const problem of problems) console.error(`src/${problem}`);
process.exitCode = problems.length > 0 ? 1 : 0;

function rankOf(file) {
  return LAYERS.indexOf(file.split('/')[0]);
}

function findCircles(path) {
  const file = path.at(-1);
  if (done.has(file)) return;
  for (const target of valueImports.get(file) ?? []) {
    if (path.includes(target)) {
      problems.push(`${[...path.slice(path.indexOf(target)), target].join(' > ')} is a circle`);
    } else findCircles([...path, target]);
  }
  done.add(file);
}
