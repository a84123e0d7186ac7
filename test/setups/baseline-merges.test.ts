import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { installed } from '../support/installs';
import { assertCode, assertOutcome, Project, tool } from '../support/project';

const FILES = ['a.js', 'b.js'];
const SLOTS = 6;
/** Few texts, so that two branches often add or fix lines that are the same. */
const TEXTS = ['', '', "warn('X1');", "warn('X1');", "warn('X1'); // other", "warn('X2');"];
const BASELINE = ['--baseline', 'b.json'];
const UPDATE = [...BASELINE, '--update-baseline'];

const textOf = (choice) => TEXTS[choice].replace(/warn\((.*?)\)/, "process.emitWarning('old', 'Warning', $1)");
/** Each slot has lines of its own around it, so that git merges the source. */
const sourcesOf = (slots) =>
  Object.fromEntries(
    FILES.map((name, file) => [
      name,
      slots
        .slice(file * SLOTS, (file + 1) * SLOTS)
        .flatMap((choice, at) => [`// before ${at}`, textOf(choice), `// after ${at}`, '']),
    ]),
  );
const linesIn = ({ accepted }) =>
  accepted
    .flatMap(({ file, code, lines }) =>
      Object.entries(lines).map(([key, row]) => `${file} ${code} ${key} ${Number.parseInt(row, 10)}`),
    )
    .sort();

function repository(files) {
  const project = new Project({
    'app.js': FILES.map((name) => `require('./${name}');`),
    '.gitignore': 'node_modules',
    ...files,
  });
  const options = ['-c', 'user.name=t', '-c', 'user.email=t@example.invalid', '-c', 'merge.conflictStyle=diff3'];
  const git = (...args) => execFileSync('git', [...options, ...args], { cwd: project.root, stdio: 'pipe' });
  git('init', '-b', 'main');
  return {
    project,
    git,
    async commit(changes = {}) {
      assertCode(await project.write(changes).run(UPDATE), 0);
      git('add', '.');
      git('commit', '--allow-empty', '-m', 'change');
    },
    merges: (branch) => spawnSync('git', [...options, 'merge', branch], { cwd: project.root }).status === 0,
  };
}

describe('a baseline that git has merged', () => {
  it('is what an update would write afresh, or has a conflict that an update repairs', async () => {
    const choice = fc.nat(TEXTS.length - 1);
    const changes = fc.uniqueArray(fc.tuple(fc.nat(FILES.length * SLOTS - 1), choice), {
      minLength: 2,
      maxLength: 4,
      selector: ([at]) => at,
    });
    const cases = fc.sample(fc.tuple(fc.array(choice, { minLength: 12, maxLength: 12 }), changes), {
      seed: 29,
      numRuns: Number(process.env.MERGES ?? 20),
    });
    // The same line, added twice and fixed twice.
    cases.push(
      [
        [0, 0, 2, 4, 0, 0, 0, 0, 0, 0, 0, 0],
        [
          [0, 2],
          [5, 2],
        ],
      ],
      [
        [2, 0, 2, 4, 0, 2, 0, 0, 0, 0, 0, 0],
        [
          [0, 0],
          [5, 0],
        ],
      ],
    );
    const outcomes = new Set();

    for (const [base, all] of cases) {
      const { project, git, commit, merges } = repository(sourcesOf(base));
      await commit();
      for (const [side, branch] of ['left', 'right'].entries()) {
        git('checkout', '-b', branch, 'main');
        const own = new Map(all.filter((_, index) => index % 2 === side));
        await commit(sourcesOf(base.map((old, at) => own.get(at) ?? old)));
      }
      const isClean = merges('left');
      outcomes.add(isClean);
      if (!isClean) assertCode(await project.run(UPDATE), 0);
      assertCode(await project.run(['--baseline', 'fresh.json', '--update-baseline']), 0);
      assert.deepEqual(
        linesIn(project.json('b.json')),
        linesIn(project.json('fresh.json')),
        JSON.stringify([base, all]),
      );
    }
    assert.equal(outcomes.size, 2);
  });

  it('is refused by a gate while it has a conflict, and keeps the wildcards of both sides', async () => {
    const says = (name) => `process.emitWarning('the ${name} of ' + process.env.WORD + ' is cold');`;
    const { project, git, commit, merges } = repository({ 'a.js': '', 'b.js': '' });
    await commit();
    for (const [branch, file] of [
      ['cache', 'a.js'],
      ['store', 'b.js'],
    ]) {
      git('checkout', '-b', branch, 'main');
      const accepted = [{ file, name: 'Warning', message: `the ${branch} of <*> is cold`, count: 1 }];
      await commit({ [file]: says(branch), 'b.json': { version: 4, accepted } });
    }
    assert.equal(merges('cache'), false);
    assertOutcome(await project.run(BASELINE), 2, /merge-conflict markers.*--update-baseline.*repairs/s);
    assertCode(await project.run(UPDATE), 0);
    assertCode(await project.run(BASELINE, undefined, { env: { WORD: 'another' } }), 0);
  });
});

describe('a formatter leaves a baseline as it was written:', () => {
  const APP = ["process.emitWarning('one');", "process.emitWarning('one');", "process.emitWarning('é'.repeat(100));"];
  const prettier = () => [`${installed('prettier@3.6.2')}/node_modules/prettier/bin/prettier.cjs`, '--check'];
  const biome = () => [tool('@biomejs/biome', 'bin/biome'), 'format'];

  for (const [title, command, files] of [
    ['Prettier', prettier, {}],
    [
      'Prettier with tabs',
      prettier,
      { '.prettierrc': { useTabs: true, printWidth: 120 }, 'package.json': '{\n\t"name": "app"\n}\n' },
    ],
    ['Biome', biome, { 'biome.json': {} }],
    ['Biome with spaces', biome, { 'biome.json': { formatter: { indentStyle: 'space' } } }],
  ]) {
    it(title, async () => {
      const project = new Project({ 'app.js': APP, ...files });
      assertCode(await project.run([...UPDATE, '--console', '--every-call']), 0);
      assertCode(await project.node([...command(), 'b.json']), 0);
    });
  }
});
