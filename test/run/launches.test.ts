import assert from 'node:assert/strict';
import { ZERO } from '../support/gate';
import { assertCode, assertOutcome, IS_WINDOWS, MOCHA, NODE, Project } from '../support/project';

const SEED = process.env.SEED ?? '20261223';
const COUNT = Number(process.env.LAUNCHES ?? 30);
const FAMILIES = ['spawn', 'spawnSync', 'exec', 'execSync', 'execFile', 'execFileSync', 'fork', 'cluster', 'Worker'];

(IS_WINDOWS ? describe.skip : describe)('generated launches give a program what they give it under plain Node', () => {
  const outcomesOf = (result) => {
    assertCode(result, 0);
    return result.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };

  for (const family of FAMILIES) {
    it(`through ${family}`, async () => {
      const project = Project.from('run/launches');
      const [args, options] = [['app.js', family, SEED, String(COUNT)], { env: { NODE } }];
      const plain = outcomesOf(await project.node(args, options));
      const watched = await project.run([], [NODE, ...args], options);
      assert.equal(plain.length, COUNT);
      for (const [index, outcome] of outcomesOf(watched).entries()) assert.deepEqual(outcome, plain[index]);
      assert.doesNotMatch(watched.stderr, /tswarn failed/);
    });
  }
});

describe('a launch', () => {
  it('does not take a key on Object.prototype for an option', async () => {
    const app = [
      "Object.prototype.uid = 'x';",
      "require('child_process').spawn(process.execPath, ['-e', '0']).on('exit', (code) => console.log(code));",
    ];
    const project = new Project({ 'app.js': app });
    assert.equal((await project.run([])).stdout, (await project.node(['app.js'])).stdout);
  });

  it("leaves tswarn's flags out of a worker's execArgv under an adapter", async () => {
    const project = new Project({
      'test/a.js':
        "it('starts', () => require('events').once(new (require('worker_threads').Worker)('./w.js'), 'exit'));",
      'w.js': "require('fs').writeFileSync('seen.json', JSON.stringify(process.execArgv));",
    }).installMocha();
    assertCode(await project.node(['--no-deprecation', ...MOCHA]), 0);
    assert.deepEqual(project.json('seen.json'), ['--no-deprecation']);
  });

  for (const [name, launch] of Object.entries({
    spawn: "require('child_process').spawn(process.execPath, ['child.js'], { stdio: 'inherit' });",
    spawnSync: "require('child_process').spawnSync(process.execPath, ['child.js'], { stdio: 'inherit' });",
    Worker: "new (require('worker_threads').Worker)('./child.js');",
  })) {
    it(`by ${name} goes ahead when tswarn's part of it fails, and the run is incomplete`, async () => {
      const sabotage =
        "const { flatMap } = Array.prototype; Array.prototype.flatMap = () => { throw new Error('sabotage'); };";
      const app = [sabotage, launch, 'Array.prototype.flatMap = flatMap;'];
      const result = await new Project({ 'app.js': app, 'child.js': "console.log('ran');" }).run(ZERO);
      assertOutcome(result, 1, /incomplete.*failed while it prepared a child or a worker.*sabotage/s);
      assert.equal(result.stdout, 'ran\n');
    });
  }
});
