// Checks that imports in src/ point only to lower layers, and form no cycle.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The layers, each with those of its subdirectories that have an order. A layer's other files are above those. */
const LAYERS = {
  entries: [],
  command: [],
  upgrade: [],
  testing: ['adapters', 'lifecycle'],
  run: ['gates', 'report'],
  settings: [],
  core: ['api', 'sources', 'deliver', 'decide', 'scope', 'rules', 'hooks', 'warning'],
  base: ['packages', 'deprecations', 'runtime', 'text'],
};
const ORDER = Object.entries(LAYERS).flatMap(([layer, directories]) => [
  layer,
  ...directories.map((directory) => `${layer}/${directory}`),
]);
/** This file loads the core for every layer, so it alone may import from a higher one. */
const LOADER = 'base/runtime/shared-core.ts';
const IMPORT = /^(?:import|export)( type)? (?:[^;]*? from )?'(\.[^']+)\.js';|\b(import|require)\('(\.[^']+)\.js'\)/gm;

process.chdir(fileURLToPath(new URL('../src', import.meta.url)));
const files = readdirSync('.', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll('\\', '/'));
const problems = [];
const valueImports = new Map(files.map((file) => [file, []]));

for (const file of files) {
  if (rankOf(file) < 0) problems.push(`${file} is in no known layer`);
  for (const [, isType, specifier, call, late] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
    const target = `${posix.join(posix.dirname(file), specifier ?? late)}.ts`;
    if (rankOf(target) < rankOf(file) && !(late && file === LOADER))
      problems.push(`${file} imports ${target}, which is above it`);
    // `import()` is only ever a type here. A late `require()` counts as any other import.
    if (!isType && call !== 'import') valueImports.get(file).push(target);
  }
}

const done = new Set();
for (const file of files) findCircles([file]);

for (const problem of problems) console.error(`src/${problem}`);
process.exitCode = problems.length > 0 ? 1 : 0;

function rankOf(file) {
  return ORDER.findLastIndex((floor) => file.startsWith(`${floor}/`));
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
