import assert from 'node:assert/strict';
import fc from 'fast-check';
import { assertCode, NODE, Project } from '../../support/project';

const seed = 20_261_225;
const pick = fc.constantFrom;
const WORKSPACES = ['x', 'y', 'z'];

/** Each workspace has an app.js with some of these lines, so only its root tells it from the others. */
const LINES = {
  coded: "process.emitWarning('old call', 'DeprecationWarning', 'X1');",
  withPath: "process.emitWarning('see ' + __filename);",
  // On Node 20 only a probe sees this one.
  probed: "require('node:url').parse('http://localhost/');",
};
const LAYOUTS = {
  'in a git repository': { '.git/HEAD': '' },
  'among declared workspaces': { 'package.json': { name: 'app', workspaces: ['pk/*'] } },
  'with neither': {},
};

const workspace = fc.record({
  accepted: fc.subarray(Object.keys(LINES)),
  added: fc.oneof({ weight: 3, arbitrary: pick(undefined) }, pick(...Object.keys(LINES))),
  runsInWorkspace: fc.boolean(),
  hasEveryCall: pick(true, true, true, false),
  reportIn: pick('reports', 'own workspace'),
});
const scenario = fc.record({
  workspaces: fc.tuple(workspace, workspace, workspace),
  isMergedInSteps: fc.boolean(),
  missing: pick(undefined, undefined, 0, 1, 2),
});

function writeApps(project, linesOf) {
  for (const [index, name] of WORKSPACES.entries()) {
    const lines = Object.entries(LINES).map(([key, line]) => (linesOf(index).includes(key) ? line : ''));
    project.write({ [`pk/${name}/package.json`]: { name }, [`pk/${name}/app.js`]: lines });
  }
}

function runShard(project, name, { runsInWorkspace, hasEveryCall, reportIn }) {
  const report = reportIn === 'reports' ? `reports/${name}.json` : `pk/${name}/report.json`;
  const flags = ['--config', 'none', '--report', project.path(report), ...(hasEveryCall ? ['--every-call'] : [])];
  return project
    .run(flags, [NODE, project.path(`pk/${name}/app.js`)], { cwd: runsInWorkspace ? `pk/${name}` : '.' })
    .then(() => report);
}

const newWarningsIn = ({ stderr }) => [...stderr.matchAll(/^ {2}(pk\/.\/app\.js:\d+): /gm)].map(([, line]) => line);

describe('for any split of a run into shards, with any settings and roots', () => {
  for (const [layout, files] of Object.entries(LAYOUTS)) {
    it(`the merged gate gives the whole run's result, or says why it cannot: ${layout}`, async () => {
      const project = new Project({
        ...files,
        'all.js': WORKSPACES.map((name) => `require('./pk/${name}/app.js');`),
        'tswarn.json': { everyCall: true, baseline: 'b.json', summary: false },
      });
      const whole = (...flags) => project.run(flags, [NODE, 'all.js']);

      const property = fc.asyncProperty(scenario, async ({ workspaces, isMergedInSteps, missing }) => {
        writeApps(project, (index) => workspaces[index].accepted);
        assertCode(await whole('--update-baseline'), 0);
        writeApps(project, (index) => [...workspaces[index].accepted, workspaces[index].added]);
        const baseline = project.read('b.json');

        const [expected, ...reports] = await Promise.all([
          whole(),
          ...WORKSPACES.map((name, index) => runShard(project, name, workspaces[index])),
        ]);
        const inputs = reports.filter((_, index) => index !== missing);
        if (isMergedInSteps) {
          await project.tswarn(['report', '--config', 'none', '--report', 'part.json', ...inputs.slice(0, 2)]);
          // The first report is in the partial merge, and beside it too.
          inputs.splice(1, 1, 'part.json');
        }
        const merged = await project.tswarn(['report', '--expect', '3', '--prune-baseline', ...inputs]);

        assert.equal(project.read('b.json'), baseline, `The prune removed a live entry:\n${merged.all}`);
        if (missing === undefined && workspaces.every(({ hasEveryCall }) => hasEveryCall)) {
          assertCode(merged, expected.code);
          assert.deepEqual(newWarningsIn(merged), newWarningsIn(expected));
        } else {
          assertCode(merged, 1);
          assert.match(merged.stderr, missing === undefined ? /did not have everyCall on/ : /--expect asks for 3/);
        }
      });
      await fc.assert(property, { seed: seed + layout.length, numRuns: 8, endOnFailure: true });
    });
  }
});
