// `npm run bench [-- 'words in a title' …]`. Prints a table of ratios, measured with tswarn installed as a package.
import { spawnSync } from 'node:child_process';
import {
  closeSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HEAPS, RATIOS } from './cases.mjs';

const REPOSITORY = fileURLToPath(new URL('..', import.meta.url));

const home = mkdtempSync(join(tmpdir(), 'bench-'));
const project = join(home, 'project');
process.on('exit', () => rmSync(home, { recursive: true, force: true }));
setUpProject();

const wanted = process.argv.slice(2).map((words) => words.toLowerCase());
const isWanted = ({ title }) => wanted.length === 0 || wanted.some((words) => title.toLowerCase().includes(words));

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log('| Case | Result | Target | Subject | Reference |\n| --- | --- | --- | --- | --- |');
for (const { title, subject, reference, most, before = [], rounds = 5, tries = 3 } of RATIOS.filter(isWanted)) {
  before.forEach(measure);
  const pairs = Array.from({ length: rounds }, (_, round) => measureRound([subject, reference], round, tries));
  const ratio = median(pairs.map(([ours, theirs]) => ours / theirs));
  const times = [0, 1].map(
    (side) => `${median(pairs.map((pair) => pair[side])).toFixed(1)} ${subject.prints ? 'ns' : 'ms'}`,
  );
  printRow(title, describeRatio(ratio), most && `${describeRatio(most)}${ratio > most ? ' MISSED' : ''}`, ...times);
}
for (const { title, subject, reference, most } of HEAPS.filter(isWanted)) {
  const megabytes = measure(subject) - (reference ? measure(reference) : 0);
  printRow(title, `${megabytes.toFixed(1)} MB`, `${most} MB${megabytes > most ? ' MISSED' : ''}`, '', '');
}

/** The best time of each side, taken in turns. Other load on the machine only ever adds time. */
function measureRound(sides, round, tries) {
  const best = [Infinity, Infinity];
  for (let turn = round; turn < round + tries; turn++) {
    for (const side of turn % 2 === 0 ? [0, 1] : [1, 0]) best[side] = Math.min(best[side], measure(sides[side]));
  }
  return best;
}

function measure({ args, env, prints, times = 1 }) {
  if (times > 1) return measure({ args, env }) + measure({ args, env, times: times - 1 });
  const log = openSync(join(home, 'stderr.log'), 'w');
  const start = performance.now();
  const options = {
    stdio: ['ignore', 'pipe', log],
    cwd: project,
    env: { PATH: process.env.PATH, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  };
  const { status, stdout } = spawnSync(process.execPath, args, options);
  const time = performance.now() - start;
  closeSync(log);
  if (status !== 0)
    throw new Error(`node ${args.join(' ')} failed:\n${readFileSync(join(home, 'stderr.log'), 'utf8')}`);
  return prints ? Number(stdout) : time;
}

function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

function describeRatio(ratio) {
  return ratio < 0.1 ? `${Math.round(1 / ratio)}× faster` : `${ratio.toFixed(2)}×`;
}

function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

function setUpProject() {
  const copy = (from, to) => cpSync(join(REPOSITORY, from), join(project, to), { recursive: true });
  const write = (name, content) => {
    mkdirSync(dirname(join(project, name)), { recursive: true });
    writeFileSync(join(project, name), typeof content === 'string' ? content : JSON.stringify(content));
  };
  symlinkSync(join(REPOSITORY, 'node_modules'), join(home, 'node_modules'), 'junction');
  copy('bench/programs', '.');
  copy('node_modules/mocha', 'node_modules/mocha');
  for (const part of ['dist', 'package.json']) copy(part, join('node_modules/tswarn', part));
  write('package.json', { type: 'commonjs', dependencies: { tswarn: '*' } });
  write('node_modules/empty/package.json', { type: 'commonjs', exports: { './register': './register.js' } });
  for (const name of ['empty.js', 'empty.mjs', 'node_modules/empty/register.js']) write(name, '');

  for (const count of [1000, 10_000]) {
    const lines = Array.from({ length: count }, (_, index) => `process.emitWarning('old', 'Warning', 'X${index}');`);
    write(`lines-${count}.js`, lines.join('\n'));
  }
  for (let shard = 0; shard < 200; shard++) {
    const warnings = Array.from({ length: 300 }, (_, index) => ({
      name: 'DeprecationWarning',
      message: 'old() is deprecated',
      blame: { filename: 'src/app.js', lineno: index + 1 },
      outcome: 'collected',
      count: 1,
      tests: [`test/${shard}.test.js > test ${index}`],
    }));
    for (const count of [20, 200].filter((size) => shard < size)) {
      write(`shards-${count}/${shard}.json`, { version: 1, warnings });
    }
  }
}
