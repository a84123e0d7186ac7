import assert from 'node:assert/strict';
import { inForce } from '../../../src/core/decide/in-force';
import { Attempt } from '../../../src/testing/lifecycle/retries';

const emission = (isFromModuleBody) => ({
  kind: {},
  message: 'old',
  origin: { isFromModuleBody, facts: {} },
  source: {},
});
const title = () => 'a test';

describe('the warning that failed a try', () => {
  afterEach(() => {
    inForce.collector = undefined;
  });

  it('is listed once, however many tries follow', () => {
    const [key, listed] = [{}, []];
    inForce.collector = { add: (...args) => listed.push(args[2]) };
    new Attempt({ key, isRetry: false }).note(emission(false));
    for (const _ of [2, 3]) new Attempt({ key, isRetry: true }).conclude(title);
    assert.deepEqual(listed, ['a test (an earlier try)']);
  });

  it('fails a retry if it cannot come again, but not a retry of a later run of that test', () => {
    const [key, once] = [{}, emission(true)];
    new Attempt({ key, isRetry: false }).note(once);
    assert.equal(new Attempt({ key, isRetry: true }).conclude(title), once);
    new Attempt({ key, isRetry: false }).conclude(title);
    assert.equal(new Attempt({ key, isRetry: true }).conclude(title), undefined);
  });
});
