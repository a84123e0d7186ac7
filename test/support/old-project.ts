// Projects that were installed before some newer releases came out, for `--try-updates`.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { nodeBinary } from './installs';
import { assertCode, NODE, Project, REPOSITORY } from './project';
import { programOf, Registry } from './registry';
import { TARGET } from './upgrade';

export const OLD = "module.exports = () => require('util').isDate(1);";
export const FINE = 'module.exports = () => false;';
export const through = (name, range = '^1.0.0') => [
  `module.exports = require('${name}');`,
  { dependencies: { [name]: range } },
];
export const calls = (...names) => names.map((name) => `require('${name}')();`);
export const resultsOf = ({ updates }) => Object.fromEntries(updates.map((update) => [update.package, update.result]));
export const trialsIn = ({ stderr }) => stderr.match(/^tswarn: trial \d+/gm)?.length ?? 0;
export const upgrade = () => ['upgrade', '--node', nodeBinary(TARGET)];

/** A hash of each file beneath a folder, by its path. */
export function hashesIn(folder) {
  const entries = readdirSync(folder, { withFileTypes: true, recursive: true }).filter((entry) => entry.isFile());
  const hashOf = (file) => createHash('sha1').update(readFileSync(file)).digest('hex');
  const files = entries.map((entry) => join(entry.parentPath, entry.name)).filter((file) => existsSync(file));
  return Object.fromEntries(files.map((file) => [relative(folder, file), hashOf(file)]));
}

/** Starts a registry for the tests of this suite, and returns what makes a project that uses it. */
export function oldProjects() {
  let registry;
  before(async () => {
    registry = await Registry.start();
  });
  after(() => registry.stop());
  return (description) => oldProject(registry, description);
}

/** `direct` lists what app.js calls, as names or as names with their ranges. `homeFiles` gets the home folder. */
async function oldProject(registry, { old, newer = {}, direct, files, homeFiles, manager = 'npm' }) {
  await registry.publish(old);
  const dependencies = Array.isArray(direct) ? Object.fromEntries(direct.map((name) => [name, '^1.0.0'])) : direct;
  const project = new Project({ 'package.json': { name: 'app', dependencies } }, { bare: true }).write({
    'app.js': calls(...Object.keys(dependencies)),
    ...(manager === 'Yarn 4' && { 'yarn.lock': '', '.yarnrc.yml': 'nodeLinker: node-modules\n' }),
    ...files,
  });
  const home = new Project({}, { bare: true });
  const temporary = `${project.root}.tmp`;
  mkdirSync(temporary);
  const env = { ...registry.environmentFor(manager, home), TMPDIR: temporary, TEMP: temporary };
  home.write(homeFiles?.(home) ?? {});
  const shell = (line, more) => project.start(line, [], { shell: true, env: { ...env, ...more } }).ended;
  assertCode(await shell(`${programOf(manager)} install`), 0);
  await registry.publish(newer);
  // pnpm trusts a cache that is younger than its rule on age, and these releases are dated back.
  rmSync(home.path('.cache/pnpm'), { recursive: true, force: true });

  const report = `${project.root}.json`;
  const start = (words, command = ['node', 'app.js'], more = {}, cwd = '.') => {
    const args = [join(REPOSITORY, 'dist/cli.js'), ...words, '--try-updates', '--report', report, '--', ...command];
    return project.start(NODE, args, { env: { ...env, ...more }, cwd });
  };
  // `pnpm test` caches its own check of node_modules there, and renews the cache when a setting changes.
  const pnpmRewrites = ['node_modules', join('node_modules', '.pnpm-workspace-state-v1.json')];
  const snapshot = () =>
    readdirSync(project.root, { recursive: true }).map((name) => [
      name,
      pnpmRewrites.includes(name) || lstatSync(project.path(name), { throwIfNoEntry: false })?.mtimeMs,
    ]);
  const leftovers = () => readdirSync(temporary).filter((name) => /^tswarn(?!-logs-)/.test(name));

  /** Also checks that the project is as it was, and that no copy is left. */
  async function tryUpdates(...args) {
    const before = snapshot();
    const result = await start(...args).ended;
    assert.deepEqual(snapshot(), before);
    assert.deepEqual(leftovers(), []);
    assert.ok(existsSync(report), result.all);
    return withReport(result);
  }

  function withReport(result) {
    const { updates, upgrade, searchStopped } = JSON.parse(readFileSync(report, 'utf8'));
    return { ...result, updates, searchStopped, afterUpdates: upgrade?.afterUpdates, applied: upgrade?.applied };
  }

  /** Commits the project, and runs an upgrade with `--apply`. */
  async function apply(...args) {
    project.write({ '.gitignore': ['node_modules', '.yarn/install-state.gz'] });
    const git = 'git -c user.name=test -c user.email=test@example.invalid';
    assertCode(await shell(`git init -q && git add . && ${git} commit -qm first`), 0);
    return withReport(await start([...upgrade(), '--apply'], ...args).ended);
  }

  /** Types the advised commands, and checks that the program then passes on the target. */
  async function follow({ updates, afterUpdates, all }, args = 'app.js') {
    assert.equal(afterUpdates.verdict, 'passes', all);
    const commands = new Set(updates.filter(({ result }) => result === 'fixes').map(({ command }) => command));
    // npm would otherwise trust what it has cached, for some minutes.
    for (const command of commands)
      assertCode(await shell(command, { IS_BY_HAND: '1', npm_config_prefer_online: 'true' }), 0);
    assertCode(await shell(`"${nodeBinary(TARGET)}" ${args}`), 0);
  }
  return { project, home, report, shell, start, leftovers, tryUpdates, follow, apply };
}
