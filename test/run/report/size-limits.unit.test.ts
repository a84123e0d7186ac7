import assert from 'node:assert/strict';
import { FORMATS } from '../../../src/run/report/formats/formats';
import { outlineAsAnnotations } from '../../../src/run/report/formats/github';

const LONG = 'é'.repeat(900);
const many = (make) => Array.from({ length: 600 }, (_, index) => make(index));

describe("GitHub's limits", () => {
  it('cut the longest text of an annotation, and keep the advice after it', () => {
    const items = [{ text: 'a\n'.repeat(5000), notes: ['Update lib.'] }];
    const [, message] = outlineAsAnnotations([{ level: 'error', title: 'x', items }], '/').split('title=x::');
    assert.ok(message.trim().replaceAll('%0A', '\n').length <= 4096);
    assert.match(message, /…%0AUpdate lib\.\n$/);
  });

  it('hold for the whole Markdown, which keeps each verdict', () => {
    const groups = many((index) => ({
      name: 'Warning',
      message: index + LONG,
      outcome: 'collected',
      count: 1,
      owners: [],
    }));
    const failures = many((index) => ({ message: index + LONG, tests: [LONG] }));
    const upgrade = {
      from: '20.0.0',
      to: '26.0.0',
      verdict: 'fails',
      failures,
      warnings: groups,
      afterUpdates: { verdict: 'fails', failures },
    };
    const gateMessages = ['first', 'second', 'third'].map((text) => ({
      isFailure: true,
      text,
      items: many(() => LONG),
    }));
    const text = FORMATS.markdown({
      report: { entries: groups, failures: [], incomplete: [], upgrade },
      judgement: { gateMessages },
      sections: [{ groups }],
      root: '/',
    });
    assert.ok(Buffer.byteLength(text) < 2 ** 20, `${Buffer.byteLength(text)} bytes`);
    assert.match(text, /^## Fails on Node 26.*Failed:\*\* first.*Failed:\*\* third.*600 failures are left/s);
  });
});
