import assert from 'node:assert/strict';
import { assertCode, installTswarn, occurrences, Project, summaryOf, tool } from '../../support/project';

const NEIGHBOURS = {
  'signal-exit':
    "import { onExit } from 'signal-exit'; globalThis.meddle = () => onExit(() => {})(); globalThis.stay = () => onExit(() => {});",
  'signal-exit, unloaded later': "import { onExit } from 'signal-exit'; globalThis.meddle = onExit(() => {});",
  'source-map-support': "import 'source-map-support/register.js';",
  'a sinon spy': "import sinon from 'sinon'; sinon.spy(process, 'emitWarning'); sinon.spy(process, 'emit');",
  "sinon's fake timers":
    "import sinon from 'sinon'; sinon.useFakeTimers({ toFake: ['setTimeout', 'setImmediate', 'Date', 'hrtime'] });",
  'log-process-errors': "import log from 'log-process-errors'; log({ exit: false });",
  tsx: "import 'tsx';",
  'a second copy': "import './node_modules/other/node_modules/tswarn/dist/register.mjs';",
};

describe('a neighbour', () => {
  for (const [name, source] of Object.entries(NEIGHBOURS)) {
    for (const order of ['before', 'after']) {
      it(`such as ${name}, loaded ${order} tswarn, changes nothing`, async () => {
        const project = Project.from('hooks/neighbour', { 'neighbour.mjs': source });
        if (name === 'a second copy') installTswarn(project.path('node_modules/other/node_modules/tswarn'));
        const preloads = ['--import=./neighbour.mjs', '--import=tswarn/register'];
        const result = await project.node([...(order === 'before' ? preloads : preloads.reverse()), 'app.js'], {
          env: { TSWARN_FILTERS: 'ignore:unwanted,error:forbidden,once:wanted' },
        });
        assertCode(result, 1);
        assert.equal(result.stdout, `${project.placeOf('app.js', 'recorded')}\n`, result.stderr);
        assert.equal(occurrences(result.stderr, 'wanted'), 1, result.stderr);
        assert.ok(result.stderr.includes(`${project.placeOf('app.js', "'forbidden'")}: Warning: forbidden`));
      });
    }
  }

  it('such as a sinon stub, older than the hook and then restored, does not take the hook away', async () => {
    const app = [
      "const { catchWarnings } = require('tswarn'); const stub = require('sinon').stub(process, 'emitWarning');",
      "catchWarnings(() => {}); process.emitWarning('stubbed', 'A'); stub.restore();",
      "console.log(stub.args, catchWarnings(() => process.emitWarning('x')).length);",
    ];
    assert.equal((await new Project({ 'app.js': app }).node(['app.js'])).all, "[ [ 'stubbed', 'A' ] ] 1\n");
  });

  it('such as a fake nextTick does not swallow a shown warning', async () => {
    const project = new Project({
      'app.js': "require('sinon').useFakeTimers({ toFake: ['nextTick'] }); process.emitWarning('x');",
    });
    assert.match((await project.preloaded(['app.js'], { TSWARN_FILTERS: 'once' })).stderr, /Warning: x/);
  });

  it('such as the tsx command keeps hiding the experimental warnings that it hides', async () => {
    const hidden = 'Custom ESM Loaders is an experimental feature and might change at any time';
    const project = new Project({
      'app.ts': `process.emitWarning('${hidden}', 'ExperimentalWarning'); process.emitWarning('own', 'ExperimentalWarning');`,
    });
    const result = await project.tswarn(['run', process.execPath, tool('tsx', 'dist/cli.mjs'), 'app.ts']);
    assert.match(summaryOf(result), /app\.ts:1: ExperimentalWarning: own.*1 warning in/s);
  });
});
