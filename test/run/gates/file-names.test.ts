// A file keeps its name in a baseline, unless a build or a test makes it anew.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { assertCode, assertOutcome, IS_WINE, NODE, Project, packageFiles, WARN } from '../../support/project';

const GATE = ['--baseline', 'b.json'];
const accept = async (project, ...args) =>
  assertCode(await project.run([...GATE, '--update-baseline'], [NODE, ...args]), 0);
const gate = (project, ...args) => project.run(GATE, [NODE, ...args]);
const filesIn = (project) => project.json('b.json').accepted.map(({ file }) => file);

describe('a source file whose name could pass for a hash', () => {
  for (const [first, second] of [
    ['src/b64ToHex.js', 'src/k8sS3Sync.js'],
    ['src/use-b64ToHex.js', 'src/use-k8sS3Sync.js'],
    ['src/k8sS3Sync/index.js', 'src/x509ToPk8/index.js'],
    ['seeds/5f2b9c1.js', 'seeds/9ac03d7.js'],
  ]) {
    it(`is told from its neighbour: ${first}`, async () => {
      const project = new Project({ [first]: WARN, [second]: WARN });
      await accept(project, first);
      assert.deepEqual(filesIn(project), [first]);
      assertCode(await gate(project, first), 0);
      assertOutcome(await gate(project, second), 1, /1 new warning/);
    });
  }

  it('is a group of its own for a budget', async () => {
    const app = "require('./b64ToHex.js'); require('./k8sS3Sync.js');";
    const project = new Project({ 'b64ToHex.js': WARN, 'k8sS3Sync.js': WARN, 'app.js': app });
    assertOutcome(await project.run(['--max-warnings', '1']), 1, /2 groups/);
  });

  it('stays accepted by an entry that masks it, as 0.2.0 wrote one', async () => {
    const accepted = [{ file: 'src/<n>.js', name: 'DeprecationWarning', code: 'X1', count: 1 }];
    const project = new Project({ 'src/b64ToHex.js': WARN, 'b.json': { version: 3, accepted } });
    assertCode(await gate(project, 'src/b64ToHex.js'), 0);
  });

  it('keeps its name through a report', async () => {
    const project = new Project({ 'b64ToHex.js': WARN, 'k8sS3Sync.js': WARN });
    await accept(project, 'b64ToHex.js');
    await project.entries(['k8sS3Sync.js']);
    assertCode(await project.tswarn(['report', ...GATE, 'r.json']), 1);
  });
});

describe('a file that is made anew', () => {
  const [OLD, NEW] = ['dist/chunk-BK3b2jBa.js', 'dist/chunk-x7Qp0ZfK.js'];

  it('is masked when the run makes it', async () => {
    const make = `const fs = require('fs'); fs.writeFileSync(process.argv[2], fs.readFileSync('source.js')); require('./' + process.argv[2]);`;
    const project = new Project({ 'source.js': WARN, 'app.js': make, 'dist/.keep': '' });
    await accept(project, 'app.js', OLD);
    assert.deepEqual(filesIn(project), ['dist/chunk-<n>.js']);
    assertCode(await gate(project, 'app.js', NEW), 0);
  });

  it('takes the place of the one that an earlier build left', async () => {
    const project = new Project({ [OLD]: WARN });
    await accept(project, OLD);
    rmSync(project.path(OLD));
    assertCode(await gate(project.write({ [NEW]: `${WARN} // Built again.` }), NEW), 0);
  });

  (IS_WINE ? it.skip : it)('is masked when git ignores it, which then holds without git', async () => {
    const project = new Project({ [OLD]: WARN, '.gitignore': 'dist' });
    assertCode(await project.start('git', ['init', '-q']).ended, 0);
    await accept(project, OLD);
    assert.deepEqual(filesIn(project), ['dist/chunk-<n>.js']);
    rmSync(project.path('.git'), { recursive: true });
    assertCode(await gate(project.write({ [NEW]: WARN }), NEW), 0);
  });
});

describe('a file of a tool', () => {
  it('has one name in a baseline, wherever the tool is installed', async () => {
    const code = "require('sys');";
    const elsewhere = new Project({ '1.0.0/package.json': { name: 'tool' }, '1.0.0/lib/cli.js': code }, { bare: true });
    const project = new Project({ ...packageFiles('tool', ''), 'node_modules/tool/lib/cli.js': code });
    for (const script of [elsewhere.path('1.0.0/lib/cli.js'), 'node_modules/tool/lib/cli.js']) {
      await accept(project, script);
      assert.deepEqual(filesIn(project), ['node_modules/tool/lib/cli.js']);
    }
  });
});
