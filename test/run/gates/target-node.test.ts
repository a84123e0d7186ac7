import assert from 'node:assert/strict';
import { assertCode, assertOutcome, NODE_MAJOR, Project } from '../../support/project';

// It stops working in Node 26, and no Node before says so.
const OLD = "new (require('http').ServerResponse)({}).writeHeader(200);";
const project = () => new Project({ 'app.js': OLD });

(NODE_MAJOR < 26 ? describe : describe.skip)('targetNode', () => {
  it('fails on a call that stops working by then, and says what to use', async () => {
    assertOutcome(
      await project().run(['--target-node', '26']),
      1,
      /PendingDeprecationWarning \[DEP0063\].*Stops working in Node 26\. Use writeHead\(\)\..*1 line uses an API/s,
    );
  });

  it('passes for an earlier target, without calling the upgrade safe', async () => {
    assertOutcome(await project().run(['--target-node', '24']), 0, /^(?!.*DEP0063).*Only code that ran was seen/s);
  });

  it('says that its pass is a forecast, and how to make sure', async () => {
    const result = await new Project({ 'app.js': '' }).run(['--target-node', '26']);
    assertOutcome(result, 0, NODE_MAJOR < 26 ? /is a forecast.*tswarn upgrade 26 --/s : /is a forecast/);
  });

  it('suggests no upgrade to the Node that it runs on', async () => {
    const result = await new Project({ 'app.js': '' }).run(['--target-node', String(NODE_MAJOR)]);
    assertOutcome(result, 0, /^(?!.*tswarn upgrade).*is a forecast/s);
  });

  it('does not say that nothing was found after a command that failed', async () => {
    const crashing = new Project({ 'app.js': 'process.exit(3);' });
    const result = await crashing.tswarn(['audit', '--target-node', '26', '--', process.execPath, 'app.js']);
    assertOutcome(result, 3, /^(?!.*(found nothing|Nothing to look at)).*there is no forecast/s);
  });

  it('makes its lines errors on GitHub, ahead of those that only warn', async () => {
    const copy = new Project({ 'app.js': ["require('url').parse('/a');", OLD] });
    await copy.run(['--target-node', '26', '--report', 'r.json']);
    const { stdout } = await copy.tswarn(['report', '--format', 'github', '--target-node', '26', 'r.json']);
    assert.match(stdout, /^::error file=app\.js,line=2,.*\n::warning file=app\.js,line=1,/);
  });

  it('passes what a rule ignores', async () =>
    assertCode(await project().run(['--target-node', '26', '-W', 'ignore::DEP0063']), 0));

  it('passes what the baseline accepts, which a run without it does not prune', async () => {
    const copy = project();
    await copy.run(['--target-node', '26', '--baseline', 'b.json', '--update-baseline']);
    assertOutcome(
      await copy.run(['--baseline', 'b.json', '--prune-baseline']),
      0,
      /written with everyCall, targetNode 26.*nothing to prune/s,
    );
    assertCode(await copy.run(['--target-node', '26', '--baseline', 'b.json']), 0);
  });

  it('is a gate under the bare preload and for merged reports', async () => {
    const copy = project();
    assertCode(await copy.preloaded(['app.js'], { TSWARN_TARGET_NODE: '26', TSWARN_REPORT: 'r.json' }), 1);
    assertOutcome(await copy.tswarn(['report', '--target-node', '26', 'r.json']), 1, /1 line uses an API/);
  });

  it('does not pass reports that did not look ahead', async () => {
    const copy = project();
    await copy.entries();
    assertOutcome(await copy.tswarn(['report', '--target-node', '26', 'r.json']), 1, /written without a target/);
  });
});

describe("one of Node's codes", () => {
  it('has its end and its replacement in the report, without any setting', async () => {
    const [entry] = await new Project({
      'app.js': "process.emitWarning('x', 'DeprecationWarning', 'DEP0047');",
    }).entries();
    assert.equal(entry.removedIn, 23);
    assert.equal(entry.replacement, 'util.types.isDate()');
  });
});

describe('a major that tswarn does not know', () => {
  it('is refused', async () => assertOutcome(await project().run(['--target-node', '99']), 2, /Use one from 20 to 26/));
});

describe('a target', () => {
  for (const [target, code] of [
    ['22', 0],
    ['23', 1],
    ['v25', 1],
    ['26.x', 1],
    ['26.1.0', 1],
  ]) {
    it(`may be written as ${target}`, async () => {
      const app = "process.emitWarning('x', 'DeprecationWarning', 'DEP0047');";
      assertCode(await new Project({ 'app.js': app }).run(['--target-node', target]), code);
    });
  }
});

describe('the target in a config file', () => {
  it('may be in quotes, as a version often is', async () => {
    const result = await new Project({ 'tswarn.toml': 'targetNode = "26"' }).tswarn(['config']);
    assert.match(result.stdout, /targetNode +26 /);
  });
});
