import assert from 'node:assert/strict';
import { isEnded, stateOn } from '../../src/deprecations/deprecation';
import { MAJORS } from '../../src/deprecations/majors';
import { DEPRECATIONS } from '../../src/deprecations/table';
import { read } from '../support/pages';
import { IS_WINDOWS, NODE_MAJOR, Project } from '../support/project';

(MAJORS.includes(NODE_MAJOR) && !IS_WINDOWS ? describe : describe.skip)(`on Node ${NODE_MAJOR}`, () => {
  let project;
  let count = 0;
  before(() => {
    project = Project.from('deprecations/example');
  });

  /** Whether the example still works, what it gives, and how often it warns with its code. */
  async function tryOut({ code, example }, flags = [], where = 'project', env = {}) {
    const result = await project.node(['--expose-gc', ...flags, 'run.js', `try-${count++}`, example, where], { env });
    const { value, codes } = JSON.parse(result.stdout || '{ "codes": [] }');
    return { works: result.code === 0, value, warnings: codes.filter((each) => each === code).length, all: result.all };
  }

  async function measure(row) {
    const plain = await tryOut(row);
    if (!plain.works) return { plain, state: 'ended' };
    const warns = async (...args) => (await tryOut(row, ...args)).warnings > 0;
    if (plain.warnings === 0) return { plain, state: (await warns(['--pending-deprecation'])) ? 'pending' : 'silent' };
    if (await warns([], 'package')) return { plain, state: 'warns' };
    return { plain, state: (await warns(['--pending-deprecation'], 'package')) ? 'app+' : 'app' };
  }

  for (const row of DEPRECATIONS) {
    const state = stateOn(row, NODE_MAJOR);
    let plain;

    it(`${row.code}, ${row.api}, is as the table says: ${state}`, async () => {
      const measured = await measure(row);
      plain = measured.plain;
      assert.equal(measured.state, isEnded(state) ? 'ended' : state, plain.all);
    });

    if (row.probes === undefined || isEnded(state)) continue;
    it(`${row.code} is seen once by its probe, in a package too, and gives the same result`, async () => {
      const env = { TSWARN_TARGET_NODE: String(MAJORS.at(-1)), TSWARN_BASELINE: 'b.json', TSWARN_UPDATE_BASELINE: '1' };
      const probed = await tryOut(row, ['--require', 'tswarn/register'], 'package', env);
      const isDue = state !== 'silent' || !['silent', 'pending'].includes(row.states.at(-1));
      assert.deepEqual(
        [probed.works, probed.value, probed.warnings],
        [true, (plain ?? (await tryOut(row))).value, isDue ? 1 : 0],
        probed.all,
      );
    });
  }
});

describe('the docs', () => {
  it('list exactly the codes that change by the newest Node and have no probe', () => {
    const listed = /## What has no probe\n(.*?)(\n## |$)/s.exec(read('docs/upgrading-node.md'))[1].match(/DEP\d{4}/g);
    const unprobed = DEPRECATIONS.filter(({ probes, states }) => probes === undefined && states[0] !== states.at(-1));
    assert.deepEqual(
      [...new Set(listed)].sort(),
      unprobed.map(({ code }) => code),
    );
  });
});
