// Holds the table to what the Nodes themselves offer, so that a new major shows which rows it needs.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { MAJORS, removedIn } from '../../src/base/deprecations/deprecation';
import { DEPRECATIONS } from '../../src/base/deprecations/table';
import { EXAMPLES } from '../support/examples';
import { nodeBinary } from '../support/installs';
import { CLEAN_ENV, fixture, Project } from '../support/project';

const LONG_TERM = MAJORS.filter((major) => major % 2 === 0);

/** What a row covers without a probe that names it, and what was never public. */
const COVERED = [
  ['DEP0066', /^http OutgoingMessage\.prototype\._header(s|Names)$/],
  ['DEP0106', /^crypto (create)?(Ci|Deci)pher\./],
  ['DEP0112', /^dgram (Socket\.prototype\.)?_/],
  ['internal', /^fs Dir\.prototype\.(processReadResult|readSyncRecursive)$/],
  ['moved to a class above', /^(async_hooks AsyncLocalStorage|fs Stats)\.prototype\./],
  [
    'a negation that never had an effect',
    /^flag --no-(experimental-(async|network|permission|transform|wasm)|trace-atomics)/,
  ],
];

const probed = DEPRECATIONS.flatMap((row) =>
  (row.probes ?? []).flatMap(({ type, module, path, modules, flag }) => {
    const names = modules?.map((name) => `${name} `) ?? [type === 'flag' ? `flag ${flag}` : `${module} ${path}`];
    return names.map((name) => ({ name, row }));
  }),
);
const run = (major, args, cwd) => spawnSync(nodeBinary(major), args, { env: CLEAN_ENV, cwd, encoding: 'utf8' });
const surfaceOf = (major) =>
  new Set(
    JSON.parse(
      execFileSync(nodeBinary(major), ['--no-warnings', fixture('deprecations/surface.js')], { env: CLEAN_ENV }),
    ),
  );
const refuses = (major, flag) => /bad option|invalid negation/.test(run(major, [`${flag}`, '--version']).stderr);

describe('the table has a row for what goes', () => {
  for (const [index, major] of LONG_TERM.slice(1).entries()) {
    it(`between Node ${LONG_TERM[index]} and ${major}`, () => {
      const now = surfaceOf(major);
      const gone = [...surfaceOf(LONG_TERM[index])].filter((name) => !now.has(name));
      const hasRow = (name) =>
        probed.some((each) => removedIn(each.row) <= major && (name === each.name || name.startsWith(`${each.name}.`)));
      const isAlias = (name) => name.startsWith('flag ') && !refuses(major, name.slice('flag '.length));
      assert.ok(gone.length > 0);
      assert.deepEqual(
        gone.filter((name) => !hasRow(name) && !COVERED.some(([, pattern]) => pattern.test(name)) && !isAlias(name)),
        [],
      );
    });
  }
});

describe('a row gives the very major in which it goes', () => {
  let project;
  before(() => {
    project = Project.from('deprecations/example');
  });

  for (const row of DEPRECATIONS.filter(removedIn)) {
    it(`${row.code}: ${removedIn(row)}`, () => {
      const worksOn = (major) =>
        EXAMPLES[row.code] === undefined
          ? !refuses(major, row.probes[0].flag)
          : run(major, ['--expose-gc', 'run.js', `${row.code}-${major}`, EXAMPLES[row.code], 'project'], project.root)
              .status === 0;
      assert.deepEqual(
        { before: worksOn(removedIn(row) - 1), after: worksOn(removedIn(row)) },
        { before: true, after: false },
      );
    });
  }
});
