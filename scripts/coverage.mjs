// Runs the suite, and tells which lines of src/ ran in no process at all. Arguments go to scripts/test.mjs.
// The tests start thousands of processes on copies of dist/, so their coverage is merged as it comes, by file name.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
execFileSync(process.execPath, ['scripts/build.mjs', '--source-maps'], { stdio: 'inherit' });
const bundles = new Map(
  readdirSync('dist')
    .filter((name) => name.endsWith('.map'))
    .map((name) => [name.slice(0, -'.map'.length), takeBundle(join('dist', name))]),
);

const folder = mkdtempSync(join(tmpdir(), 'coverage-'));
const merging = setInterval(() => mergeFilesBefore(Date.now() - 2000), 2000);
const suite = spawn(process.execPath, ['scripts/test.mjs', ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, NODE_V8_COVERAGE: folder },
});
[process.exitCode] = await once(suite, 'exit');
clearInterval(merging);
mergeFilesBefore(Infinity);
rmSync(folder, { recursive: true, force: true });
printMisses(linesBySource());

/** The map leaves dist/ at once, so that the tests see the package as it is shipped. */
function takeBundle(mapFile) {
  const map = new SourceMap(JSON.parse(readFileSync(mapFile, 'utf8')));
  const code = readFileSync(mapFile.slice(0, -'.map'.length), 'utf8');
  rmSync(mapFile);
  return { map, code, hasRun: new Uint8Array(code.length) };
}

function mergeFilesBefore(time) {
  for (const file of readdirSync(folder).map((name) => join(folder, name))) {
    if (statSync(file).mtimeMs >= time) continue;
    const text = readFileSync(file, 'utf8');
    rmSync(file);
    // A process that was killed leaves half a file.
    if (text.endsWith('}')) JSON.parse(text).result.forEach(mergeScript);
  }
}

function mergeScript({ url, functions }) {
  const bundle = bundles.get(/\/dist\/([^/?]+)(\?.*)?$/.exec(url)?.[1]);
  // Another length means another version, or a copy that a runner has wrapped.
  if (bundle === undefined || functions[0].ranges[0].endOffset !== bundle.code.length) return;
  const hasRun = new Uint8Array(bundle.code.length);
  // An inner range comes after the one around it.
  for (const { startOffset, endOffset, count } of functions.flatMap(({ ranges }) => ranges)) {
    hasRun.fill(Math.sign(count), startOffset, endOffset);
  }
  for (let index = 0; index < hasRun.length; index++) bundle.hasRun[index] |= hasRun[index];
}

/** For each source file, whether any word of each of its lines has run, in any bundle. */
function linesBySource() {
  const sources = new Map();
  for (const { map, code, hasRun } of bundles.values()) {
    let offset = 0;
    for (const [line, text] of code.split('\n').entries()) {
      for (const { index } of text.matchAll(/[\w$]+/g)) {
        const { originalSource = '', originalLine, generatedLine } = map.findEntry(line, index);
        if (generatedLine !== line || !originalSource.startsWith('../src/')) continue;
        const lines = sources.get(originalSource) ?? new Map();
        sources.set(originalSource, lines.set(originalLine + 1, lines.get(originalLine + 1) || hasRun[offset + index]));
      }
      offset += text.length + 1;
    }
  }
  return sources;
}

function printMisses(sources) {
  let [total, missed] = [0, 0];
  for (const [source, lines] of [...sources].sort(([a], [b]) => a.localeCompare(b))) {
    const misses = [...lines.keys()].filter((line) => !lines.get(line)).sort((a, b) => a - b);
    if (misses.length > 0) console.log(`${source.slice('../'.length)}: ${misses.join(' ')}`);
    total += lines.size;
    missed += misses.length;
  }
  console.log(`${total - missed} of ${total} lines ran: ${((100 * (total - missed)) / total).toFixed(1)}%`);
}
