import assert from 'node:assert/strict';
import { isEnded, MAJORS, seesEachUse, stateOn } from '../../../src/base/deprecations/deprecation';
import { DEPRECATIONS } from '../../../src/base/deprecations/table';
import { EXAMPLES } from '../../support/examples';
import { read } from '../../support/pages';
import { IS_WINDOWS, NODE_MAJOR, Project } from '../../support/project';

/** The table has the state of each major's latest release. In earlier minors, these rows still had the state before. */
const CHANGED_IN_A_MINOR = { 22: ['DEP0194'], 24: ['DEP0031', 'DEP0203', 'DEP0204'] };

(MAJORS.includes(NODE_MAJOR) && !IS_WINDOWS ? describe : describe.skip)(`on Node ${NODE_MAJOR}`, () => {
  let project;
  let count = 0;
  before(() => {
    project = Project.from('deprecations/example');
  });

  /** Whether the example still works, what it gives, and how often it warns with its code. */
  async function tryOut({ code }, flags = [], where = 'project', env = {}) {
    const result = await project.node(['--expose-gc', ...flags, 'run.js', `try-${count++}`, EXAMPLES[code], where], {
      env,
    });
    const { value, heard } = JSON.parse(result.stdout || '{ "heard": [] }');
    const texts = heard.filter((each) => each.code === code).map(({ message }) => message);
    return { works: result.code === 0, value, texts, warnings: texts.length, all: result.all };
  }

  async function measure(row) {
    const plain = await tryOut(row);
    if (!plain.works) return { plain, state: 'ended' };
    const warns = async (...args) => (await tryOut(row, ...args)).warnings > 0;
    if (plain.warnings === 0) return { plain, state: (await warns(['--pending-deprecation'])) ? 'pending' : 'silent' };
    if (await warns([], 'package')) return { plain, state: 'warns' };
    return { plain, state: (await warns(['--pending-deprecation'], 'package')) ? 'app+' : 'app' };
  }

  for (const row of DEPRECATIONS.filter(({ code, addedIn = 0 }) => code in EXAMPLES && addedIn <= NODE_MAJOR)) {
    const state = stateOn(row, NODE_MAJOR);

    it(`${row.code}, ${row.api}, is as the table says: ${state}`, async function () {
      const measured = await measure(row);
      if (CHANGED_IN_A_MINOR[NODE_MAJOR]?.includes(row.code) && measured.state !== state) return this.skip();
      assert.equal(measured.state, isEnded(state) ? 'ended' : state, measured.plain.all);
    });

    if (!seesEachUse(row) || isEnded(state)) continue;
    it(`${row.code} is seen by its probe in each of two packages, with Node's text, and the program notices nothing`, async function () {
      const report = `${row.code}.json`;
      const env = { TSWARN_TARGET_NODE: String(MAJORS.at(-1)), TSWARN_REPORT: report };
      const gate = { TSWARN_BASELINE: 'b.json', TSWARN_UPDATE_BASELINE: '1' };
      const probed = await tryOut(row, ['--require', 'tswarn/register'], 'two packages', { ...env, ...gate });
      const alone = await tryOut(row, [], 'two packages');
      assert.equal(probed.works, true, probed.all);
      assert.deepEqual(probed.value, alone.value, probed.all);
      assert.deepEqual(probed.texts, alone.texts, probed.all);

      const isDue = state !== 'silent' || !['silent', 'pending'].includes(stateOn(row, MAJORS.at(-1)));
      const [text] =
        state === 'silent' ? [`${row.api} is deprecated.`] : (await tryOut(row, ['--pending-deprecation'])).texts;
      if (CHANGED_IN_A_MINOR[NODE_MAJOR]?.includes(row.code) && text === undefined) return this.skip();
      const found = project.json(report).warnings.filter(({ code }) => code === row.code);
      assert.deepEqual(
        found.map(({ message, count }) => ({ message, count })),
        isDue ? Array(2).fill({ message: text, count: 1 }) : [],
      );
    });
  }
});

describe('the examples', () => {
  it('cover every row but the flags, and those that take an addon', () => {
    const codes = DEPRECATIONS.map(({ code }) => code).filter((code) => !/^(REMOVED_FLAG_|DEP0097|DEP0168)/.test(code));
    assert.deepEqual(Object.keys(EXAMPLES), codes);
  });
});

describe('the docs', () => {
  it('list exactly the codes that change by the newest Node and have no probe', () => {
    const listed = /## What has no probe\n(.*?)(\n## |$)/s
      .exec(read('docs/upgrading-node.md'))[1]
      .match(/DEP\d{4}|REMOVED_\w+/g);
    const unprobed = DEPRECATIONS.filter(
      (row) => !seesEachUse(row) && stateOn(row, 20) !== stateOn(row, MAJORS.at(-1)),
    );
    assert.deepEqual(
      [...new Set(listed)].sort(),
      unprobed.map(({ code }) => code),
    );
  });
});
