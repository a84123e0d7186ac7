import assert from 'node:assert/strict';
import { assertCode, assertOutcome, IS_WINDOWS, Project } from '../support/project';

const SEED = 20_261_221;
const CODES = ['ENOSPC', 'EMFILE', 'EIO', 'EACCES'];
const TREE = ['parent', 'child', 'worker'];

function seededPicker(seed) {
  let state = seed;
  return (choices) => {
    state = (state * 48_271) % 2_147_483_647;
    return choices[state % choices.length];
  };
}

const STARTS = {
  'tswarn run': (project, env) => project.run(['--baseline', 'b.json'], undefined, { env }),
  'the preload': (project, env) => project.preloaded(['app.js'], { ...env, TSWARN_BASELINE: 'b.json' }),
};

for (const [name, start] of IS_WINDOWS ? [] : Object.entries(STARTS)) {
  describe(`a gate under ${name}, with faults injected`, () => {
    let project;
    let operations;
    before(async () => {
      project = Project.from('run/faults', {
        'b.json': '{ "version": 1, "accepted": [] } // The comment takes a library to read.',
        'package.json': { tswarn: { filters: ['ignore:::./vendor/**'] } },
        'tmp/.keep': '',
      });
      for (const file of ['cli.js', 'register.js'].map((bundle) => `node_modules/tswarn/dist/${bundle}`)) {
        project.write({ [file]: project.read(file).replace(/^(#!.*\n)?/, "$&require('../../../faults.js');") });
      }
      operations = {};
      for (const role of TREE) {
        project.write({ 'operations.log': '' });
        assertOutcome(await start(project, { WARNER: role }), 1, /^(?!.*incomplete).*1 new warning/s);
        const lines = project
          .read('operations.log')
          .trim()
          .split('\n')
          .map((line) => line.split(' '));
        for (const each of [role, 'command']) operations[each] = lines.filter(([who]) => who === each);
      }
    });

    it('passes when there is neither a fault nor a warning', async () => assertCode(await start(project, {}), 0));

    // Beneath the owner the two set-ups are the same, so the second leaves that out.
    for (const role of name === 'tswarn run' ? ['command', ...TREE] : ['parent']) {
      it(`never passes a warning, whichever operation of the ${role} fails`, async () => {
        const pick = seededPicker(SEED);
        assert.ok(operations[role].length >= 8, `Only ${operations[role].length} operations were seen.`);
        for (const [, index, operation] of operations[role]) {
          const fault = { role, index: Number(index), code: pick(CODES), lasts: pick([true, false]) };
          const WARNER = role === 'command' ? pick(TREE) : pick([role, ...TREE.slice(TREE.indexOf(role))]);
          const { code, all } = await start(project, {
            WARNER,
            FAULT: JSON.stringify(fault),
            TMPDIR: project.path('tmp'),
          });
          assert.notEqual(
            code,
            0,
            `The ${WARNER} warned, and ${operation} failed as ${JSON.stringify(fault)}:\n${all}`,
          );
        }
      });
    }
  });
}
