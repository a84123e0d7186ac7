// Throwaway projects with tswarn installed, and real Node processes to run in them.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

export const REPOSITORY = path.resolve(__dirname, '../..');
export const NODE_MAJOR = Number.parseInt(process.versions.node, 10);
export const IS_WINDOWS = process.platform === 'win32';

export const IS_WINE = IS_WINDOWS && process.env.UNDER_WINE === '1';

// The development dependencies are above each project, as in a monorepo: through a link, or on Windows by its place.
const home = fs.realpathSync.native(fs.mkdtempSync(path.join(IS_WINDOWS ? REPOSITORY : tmpdir(), 'projects-')));
const leftovers = [home];
process.on('exit', () => {
  for (const folder of leftovers) fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
if (!IS_WINDOWS) fs.symlinkSync(path.join(REPOSITORY, 'node_modules'), path.join(home, 'node_modules'));

/** On Windows, `cpSync` of Node 22 garbles a target that is not ASCII, and cannot replace a file there. */
export function copyTree(from, to, filter = (_source) => true) {
  if (!filter(from)) return;
  const isFolder = fs.statSync(from).isDirectory();
  fs.mkdirSync(isFolder ? to : path.dirname(to), { recursive: true });
  if (isFolder) for (const name of fs.readdirSync(from)) copyTree(path.join(from, name), path.join(to, name), filter);
  else fs.copyFileSync(from, to);
}

/** Skips a test that needs what Wine lacks, and only there. */
export function skipUnderWine(test, reason) {
  if (!IS_WINE) return;
  test.test.title += ` (under Wine: ${reason})`;
  test.skip();
}

/** Without the settings of the run that these tests are part of, and without anything that changes output. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(TSWARN_|NODE_(OPTIONS|TEST|NO_W|PENDING)|MOCHA_|TURBO_FORCE|NX_SKIP_|GITHUB_|FORCE_COLOR|NO_COLOR|COLUMNS|CI$|npm_(?!config)|npm_config_(user_agent|loglevel))/.test(
        name,
      ),
  ),
);

/** Reading extra certificates is a third of Node's start-up, and only npm needs them. */
const OFFLINE = { NODE_EXTRA_CA_CERTS: undefined };

/** Or else a program that is given the preload would join the run of these tests. */
const OUTSIDE_ANY_RUN = { TSWARN_INHERITED: '{}' };

export const MOCHA = ['node_modules/mocha/bin/mocha.js', '--require', 'tswarn/mocha'];

export function tool(name, script) {
  return path.join(REPOSITORY, 'node_modules', name, script);
}

/** A copy rather than a link: Node treats code inside `node_modules` differently. */
export function installTswarn(folder) {
  const filter = (source) => !source.endsWith('types');
  copyTree(path.join(REPOSITORY, 'dist'), path.join(folder, 'dist'), filter);
  for (const name of ['package.json', 'jest-preset.js'])
    fs.copyFileSync(path.join(REPOSITORY, name), path.join(folder, name));
}

export function fixture(name) {
  return path.join(REPOSITORY, 'test/fixtures', name);
}

export class Project {
  /** A copy of a folder in test/fixtures, with these files on top. */
  static from(name, files = {}, options = {}) {
    return new Project({}, options).copy(name).write(files);
  }

  /** `parent` is the folder above it, whose node_modules it can use. `bare` leaves tswarn out. */
  constructor(files = {}, { bare = false, parent = home } = {}) {
    this.root = fs.mkdtempSync(path.join(parent, 'prøject '));
    if (parent !== home) leftovers.push(this.root);
    this.write({ 'package.json': { name: 'app' }, ...files });
    if (!bare) installTswarn(this.path('node_modules/tswarn'));
  }

  path(name) {
    return path.join(this.root, name);
  }

  /** An array is a list of lines, and an object is JSON. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(
        this.path(name),
        isRaw ? content : Array.isArray(content) ? content.join('\n') : JSON.stringify(content),
      );
    }
    return this;
  }

  copy(name, to = '.') {
    copyTree(fixture(name), this.path(to));
    return this;
  }

  /** `app.js:4`, for the one line of a file that holds this text. */
  placeOf(name, text) {
    const lines = this.read(name)
      .split('\n')
      .flatMap((line, index) => (line.includes(text) ? [index + 1] : []));
    assert.equal(lines.length, 1, `${name} has ${lines.length} lines with ${text}`);
    return `${name}:${lines[0]}`;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  json(name) {
    return JSON.parse(this.read(name));
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  /** Mocha resolves `--require` from its own folder, so it has to live beside tswarn. */
  installMocha(name = 'mocha', parent = REPOSITORY) {
    const [source, target] = [path.join(parent, 'node_modules', name), this.path('node_modules/mocha')];
    for (const part of ['bin', 'lib', 'index.js', 'package.json']) {
      copyTree(path.join(source, part), path.join(target, part));
    }
    const nested = path.join(source, 'node_modules');
    if (fs.existsSync(nested)) (IS_WINDOWS ? copyTree : fs.symlinkSync)(nested, path.join(target, 'node_modules'));
    return this;
  }

  move(ending = ' moved') {
    fs.renameSync(this.root, this.root + ending);
    this.root += ending;
  }

  start(program, args, { env = {}, cwd = '.', input = '', ...options } = {}) {
    const child = spawn(program, args, {
      cwd: path.resolve(this.root, cwd),
      env: { ...CLEAN_ENV, ...OFFLINE, ...OUTSIDE_ANY_RUN, ...env },
      ...options,
    });
    const output = { stdout: '', stderr: '' };
    let check = () => {};
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        output[stream] += IS_WINDOWS ? text.replaceAll('\r\n', '\n') : text;
        check();
      });
    }
    child.stdin.on('error', () => {});
    if (input !== null) child.stdin.end(input);
    const ended = new Promise((resolve, reject) => {
      child
        .on('error', reject)
        .on('close', (code, signal) => resolve({ code, signal, ...output, all: output.stdout + output.stderr }));
    });
    const waitFor = (pattern) =>
      new Promise((resolve, reject) => {
        check = () => pattern.test(output.stdout + output.stderr) && resolve(output);
        check();
        ended.then(({ all }) => reject(new Error(`It ended without printing ${pattern}:\n${all}`)));
      });
    return { child, ended, waitFor };
  }

  node(args, options) {
    return this.start(process.execPath, args, options).ended;
  }

  /** `node --require tswarn/register …` */
  preloaded(args, env = {}, options = {}) {
    return this.node(['--require', 'tswarn/register', ...args], { env, ...options });
  }

  /** `tswarn run <flags> -- <command>` */
  run(flags, command = [process.execPath, 'app.js'], options = {}) {
    return this.tswarn(['run', ...flags, '--', ...command], options);
  }

  /** The entries of the report on a run of Node with these arguments. */
  async entries(args = ['app.js'], flags = [], options = {}) {
    const result = await this.run(['--report', 'r.json', ...flags], [process.execPath, ...args], options);
    assertCode(result, 0);
    return this.json('r.json').warnings;
  }

  tswarn(args, options) {
    return this.node([this.path('node_modules/tswarn/dist/cli.js'), ...args], options);
  }
}

/** A line that gives one warning, with the code X1. */
export const WARN = "process.emitWarning('old call', 'DeprecationWarning', 'X1');";

export const NODE = process.execPath;
export const CLI = 'node_modules/tswarn/dist/cli.js';

/** The files of an installed package. */
export function packageFiles(name, code, manifest = {}) {
  return {
    [`node_modules/${name}/package.json`]: { name, version: '1.0.0', ...manifest },
    [`node_modules/${name}/index.js`]: code,
  };
}

/** `app.js:2`, for a blame or a caller. */
export const lineOf = (place) => place && `${place.filename}:${place.lineno}`;

/** Runs these lines as app.js, with the preload. */
export function runApp(lines, env = {}, flags = []) {
  return new Project({ 'app.js': lines }).preloaded([...flags, 'app.js'], env);
}

/** The JSON that a successful program printed. */
export function printed({ code, stdout, all }) {
  assert.equal(code, 0, all);
  return JSON.parse(stdout);
}

export function assertOutcome(result, code, pattern) {
  assertCode(result, code);
  assert.match(result.stderr, pattern);
}

export function assertCode({ code, all }, expected) {
  assert.equal(code, expected, `Exit code ${code} rather than ${expected}:\n${all}`);
}

/** The one summary in a process's stderr, from below its banner. */
export function summaryOf({ stderr }) {
  const parts = stderr.split(/^=+ warnings summary =+\n/m);
  assert.equal(parts.length, 2, `Expected one summary in:\n${stderr}`);
  return /^.*?^\d+ warnings? in \d+ groups?[^\n]*/ms.exec(parts[1])[0];
}

export function occurrences(text, part) {
  return text.split(part).length - 1;
}
