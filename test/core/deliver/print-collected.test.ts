import assert from 'node:assert/strict';
import { assertCode, NODE, occurrences, Project, summaryOf, WARN } from '../../support/project';
import { runSuite } from '../../support/runners';

const REPORT_SEEN = "process.on('exit', () => console.log(/old call/.test(seen)));";

describe('a collected warning', () => {
  for (const [title, lines] of Object.entries({
    'a stub on process.stderr.write': ['process.stderr.write = (text) => { seen += text; };', WARN],
    'a stub on console.error': ['console.error = (text) => { seen += text; };', WARN],
    'a stub that comes later in the same tick': [WARN, 'process.stderr.write = (text) => { seen += text; };'],
    'a stub, after a direct emit': [
      'process.stderr.write = (text) => { seen += text; };',
      "process.emit('warning', new Error('old call'));",
    ],
    "a listener on a worker's stderr": [
      "new (require('worker_threads').Worker)('./worker.js').stderr.on('data', (text) => { seen += text; });",
    ],
  })) {
    it(`still reaches ${title}`, async () => {
      const result = await new Project({ 'app.js': ["let seen = '';", REPORT_SEEN, ...lines], 'worker.js': WARN }).run(
        [],
      );
      assert.equal(result.stdout, 'true\n');
      assert.match(summaryOf(result), /1 warning in 1 group/);
    });
  }

  it('is still written to the file of --redirect-warnings', async () => {
    const project = new Project({ 'app.js': WARN });
    assert.match(summaryOf(await project.run([], [NODE, '--redirect-warnings=w.log', 'app.js'])), /old call/);
    assert.match(project.read('w.log'), /^\(node:\d+\) \[X1\] DeprecationWarning: old call/);
  });

  it("is not printed through a stub that passes it on, while a listener's own line is", async () => {
    const app = [
      'const write = process.stderr.write.bind(process.stderr);',
      'process.stderr.write = (text) => write(text);',
      "process.on('warning', ({ message }) => console.error('logged', message));",
      WARN,
    ];
    const { stderr } = await new Project({ 'app.js': app }).run(['--no-summary']);
    assert.equal(stderr, 'logged old call\n');
  });

  it("is not printed through the wrapper of Jest's reporter", async () => {
    const result = await runSuite('Jest in band', { 'test/a.test.js': [`it('warns', () => { ${WARN} });`] });
    assertCode(result, 0);
    assert.equal(occurrences(result.all, '(node:'), 0);
  });

  it('from depd reaches a stub just as depd writes it', async () => {
    const project = Project.from('deliver/depd-formats');
    const [alone, watched] = [await project.node(['app.js']), await project.run([])];
    assert.equal(occurrences(alone.stdout, 'deprecated'), 16);
    assert.deepEqual(watched.stdout.split('\n'), alone.stdout.split('\n'));
  });
});
