import assert from 'node:assert/strict';
import { assertCode, assertOutcome, NODE, occurrences, Project, packageFiles, runApp } from '../../support/project';

const TRACE = ['--trace-resources'];
const SUBSCRIBER = packageFiles(
  'bus',
  "const bus = new (require('events'))(); exports.subscribe = () => bus.on('x', () => {});",
);
const leaking = (most) =>
  new Project({
    ...SUBSCRIBER,
    'app.js': [
      "const { subscribe } = require('bus');",
      'const leak = () => subscribe();',
      'for (let i = 0; i < 10; i++) leak();',
      'subscribe();',
      `for (let i = 11; i < ${most}; i++) leak();`,
    ],
  });

describe('a listener leak', () => {
  it("lists the project's lines, also through a package, with the one that added most first", async () =>
    assertOutcome(await leaking(11).run(TRACE), 0, /10 times at app\.js:2\n.*1 time at app\.js:4/));

  it('has those lines in the audit too', async () =>
    assertOutcome(
      await leaking(11).tswarn(['audit', ...TRACE, '--', NODE, 'app.js']),
      0,
      /Your call.*10 times at app\.js:2/s,
    ));

  it('is reported again each time that it has grown tenfold', async () => {
    const { stderr } = await leaking(1100).preloaded(['app.js'], { TSWARN_TRACE_RESOURCES: '1' });
    assert.deepEqual(stderr.match(/\d+(?= x listeners)/g), ['11', '110', '1100']);
  });

  it('of an event target is reported again too, but not while its listeners come and go', async () => {
    const app = (line) => [
      'const target = new EventTarget();',
      "for (let i = 0; i < 11; i++) target.addEventListener('x', () => {});",
      `for (let i = 0; i < 200; i++) { const listener = () => {}; target.addEventListener('x', listener); ${line} }`,
    ];
    const reports = async (line) =>
      occurrences((await runApp(app(line), { TSWARN_TRACE_RESOURCES: '1' })).stderr, 'memory leak');
    assert.equal(await reports(''), 2);
    assert.equal(await reports("target.removeEventListener('x', listener);"), 1);
  });

  it('counts only once for a gate, however it grows', async () => {
    const result = await leaking(200).run([...TRACE, '--max-warnings', '1']);
    assertCode(result, 0);
    assert.match(result.stderr, /109 times at app\.js:2/);
  });

  it('gets an offer to trace it, where that is off', async () => {
    assertOutcome(await leaking(11).run([]), 0, /to see which lines created the leaked resources.*--trace-resources/);
    assert.doesNotMatch((await leaking(11).run(TRACE)).stderr, /to see which lines/);
  });

  it('is a repeat under once while its count rises', async () => {
    const app =
      "for (const count of [11, 12]) process.emitWarning('Possible leak. ' + count + ' listeners added', 'MaxListenersExceededWarning');";
    assert.equal(occurrences((await runApp([app], { TSWARN_FILTERS: 'once' })).stderr, 'Possible leak'), 1);
  });
});
