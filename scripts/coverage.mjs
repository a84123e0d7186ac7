// Runs the suite, and prints the coverage of src/ over all of its processes. Arguments go to scripts/test.mjs.
// The tests start thousands of processes, each on a temporary copy of dist/. c8 would keep all of their files until the
// end, and then find those copies gone. So this merges the files as they come, with the libraries of c8 and Vitest.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { mergeScriptCovs } from '@bcoe/v8-coverage';
import { convert } from 'ast-v8-to-istanbul';
import libCoverage from 'istanbul-lib-coverage';
import libReport from 'istanbul-lib-report';
import reports from 'istanbul-reports';
import { parseAst } from 'rolldown/parseAst';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
execFileSync(process.execPath, ['scripts/build.mjs', '--source-maps'], { stdio: 'inherit' });
const bundles = new Map(
  readdirSync('dist')
    .filter((name) => name.endsWith('.map'))
    .map((name) => name.slice(0, -'.map'.length))
    .map((name) => [name, takeBundle(resolve('dist', name))]),
);

const folder = mkdtempSync(join(tmpdir(), 'coverage-'));
const suite = spawn(process.execPath, ['scripts/test.mjs', ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, NODE_V8_COVERAGE: folder },
});
const merging = setInterval(mergeCompleteFiles, 2000);
[process.exitCode] = await once(suite, 'exit');
clearInterval(merging);
mergeCompleteFiles();
console.log(`Coverage files that were left out as incomplete: ${readdirSync(folder).length}`);
rmSync(folder, { recursive: true, force: true, maxRetries: 3 });

const coverageMap = libCoverage.createCoverageMap();
for (const [name, bundle] of bundles) {
  const sourceType = name.endsWith('.mjs') ? 'module' : 'commonjs';
  if (bundle.sourceMap.sources.some((source) => source.startsWith('../src/')))
    coverageMap.merge(await convert({ ...bundle, ast: parseAst(bundle.code, { sourceType }) }));
}
coverageMap.filter((file) => file.startsWith(resolve('src') + sep));
const context = libReport.createContext({ coverageMap, dir: 'coverage' });
for (const format of ['text', 'text-summary', 'html'])
  reports.create(format, { skipFull: format === 'text', maxCols: 160 }).execute(context);

/** The source map leaves dist/ at once, so that the tests see the package as it is shipped. */
function takeBundle(file) {
  const sourceMap = JSON.parse(readFileSync(`${file}.map`, 'utf8'));
  rmSync(`${file}.map`);
  return { code: readFileSync(file, 'utf8'), sourceMap, coverage: { url: pathToFileURL(file).href, functions: [] } };
}

function mergeCompleteFiles() {
  for (const file of readdirSync(folder).map((name) => join(folder, name))) {
    try {
      JSON.parse(readFileSync(file, 'utf8')).result.forEach(mergeScript);
      rmSync(file);
    } catch {
      // Its process is still writing it, and the next pass tries again. One that was killed never finishes.
    }
  }
}

function mergeScript({ url, functions }) {
  const bundle = bundles.get(/\/dist\/([^/?]+)(\?|$)/.exec(url)?.[1]);
  // Another length means another version, or a copy that a test runner has wrapped.
  if (bundle === undefined || functions[0]?.ranges[0].endOffset !== bundle.code.length) return;
  bundle.coverage = mergeScriptCovs([bundle.coverage, { functions }]);
}
