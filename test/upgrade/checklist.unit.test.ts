import assert from 'node:assert/strict';
import fc from 'fast-check';
import { outlineOfChecklist } from '../../src/run/report/formats/checklist';
import { outlineAsText } from '../../src/run/report/formats/outline';
import { lookFor } from '../../src/run/report/formats/text';

const noneOr = (item) => fc.constantFrom([], [], [item]);
const outcome = (name) =>
  fc
    .record({
      verdict: fc.constantFrom('passes', 'passes', 'fails', 'unknown'),
      warnings: noneOr({ name: 'Warning', message: `warning-${name}`, count: 1 }),
    })
    .map((each) => ({ ...each, failures: each.verdict === 'fails' ? [{ message: `failure-${name}` }] : [] }));

const reports = fc
  .record({
    before: outcome('before'),
    afterUpdates: fc.option(outcome('after'), { nil: undefined }),
    pins: noneOr({ filename: '.nvmrc', lineno: 1, text: 'old-pin' }),
    neverLoaded: noneOr('deployer'),
    stalePatches: noneOr('old.patch'),
  })
  .map(({ before, stalePatches, ...rest }) => ({
    upgrade: { from: '20.1.0', to: '26.1.0', ...before, ...rest },
    updates: rest.afterUpdates && [{ package: 'old', result: 'fixes', command: 'npm update old', stalePatches }],
  }));

it('the checklist names all that is left, and says "done" only if nothing is', () =>
  fc.assert(
    fc.property(reports, (report) => {
      const { pins, neverLoaded, afterUpdates } = report.upgrade;
      const { verdict, failures, warnings } = afterUpdates ?? report.upgrade;
      const left = [
        ...[...failures, ...warnings].map(({ message }) => message),
        ...(verdict === 'unknown' ? ['Get a verdict'] : []),
        ...pins.map(({ text }) => text),
        ...neverLoaded.flatMap((name) => [name, '--load-dependencies']),
        ...(report.updates?.[0].stalePatches ?? []),
      ];
      const text = outlineAsText(outlineOfChecklist(report, '/', false), { ...lookFor(2), width: 200 });
      for (const each of left) assert.ok(text.includes(each), `${each} is missing from:\n${text}`);
      assert.equal(text.includes('is done'), left.length === 0, text);
      if (afterUpdates) assert.doesNotMatch(text, /-before/);
    }),
    { numRuns: 400, seed: 36 },
  ));
