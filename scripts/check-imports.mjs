// Checks that imports in src/ point only down the list of wings, within a wing only down its rooms, and never in a circle.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Each wing with those of its rooms that have an order. Its other files are above them. */
const WINGS = {
  entries: [],
  command: [],
  upgrade: [],
  testing: ['adapters', 'lifecycle'],
  run: ['gates', 'report'],
  settings: [],
  core: ['api', 'sources', 'deliver', 'decide', 'scope', 'rules', 'hooks', 'warning'],
  base: ['packages', 'deprecations', 'runtime', 'text'],
};
const FLOORS = Object.entries(WINGS).flatMap(([wing, rooms]) => [wing, ...rooms.map((room) => `${wing}/${room}`)]);
/** It loads the bundles of entries/ for every wing, and so is the one file that may name a file above it. */
const LOADER = 'base/runtime/shared-core.ts';
const IMPORT = /^(?:import|export)( type)? (?:[^;]*? from )?'(\.[^']+)\.js';|\b(?:import|require)\('(\.[^']+)\.js'\)/gm;

process.chdir(fileURLToPath(new URL('../src', import.meta.url)));
const files = readdirSync('.', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll('\\', '/'));
const problems = [];
const valueImports = new Map(files.map((file) => [file, []]));

for (const file of files) {
  if (rankOf(file) < 0) problems.push(`${file} is in no known wing`);
  for (const [, isType, specifier, late] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
    const target = `${posix.join(posix.dirname(file), specifier ?? late)}.ts`;
    if (rankOf(target) < rankOf(file) && !(late && file === LOADER))
      problems.push(`${file} imports ${target}, which is above it`);
    if (!isType && !late) valueImports.get(file).push(target);
  }
}

const done = new Set();
for (const file of files) findCircles([file]);

for (const problem of problems) console.error(`src/${problem}`);
process.exitCode = problems.length > 0 ? 1 : 0;

function rankOf(file) {
  return FLOORS.findLastIndex((floor) => file.startsWith(`${floor}/`));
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
