import assert from 'node:assert/strict';
import { assertCode, runApp } from '../../support/project';

const ERROR = { TSWARN_FILTERS: 'error' };

describe('depd', () => {
  const call = "require('express')().del('/', () => {});";
  const listen = "process.on('deprecation', (error) => console.log(error.namespace));";

  it('prints as it would by itself when shown', async () => {
    const { stderr } = await runApp([call], { TSWARN_FILTERS: 'always' });
    assert.match(stderr, /^\w{3}, .* GMT express deprecated app\.del: Use app\.delete instead at app\.js:1:22\n$/);
  });

  it("goes to the program's listeners instead, unless ignored", async () => {
    assert.equal((await runApp([listen, call], { TSWARN_FILTERS: 'always' })).all, 'express\n');
    assert.equal((await runApp([listen, call], { TSWARN_FILTERS: 'ignore' })).all, '');
  });

  it("is still seen after removeAllListeners('deprecation')", async () => {
    assertCode(await runApp(["process.removeAllListeners('deprecation');", call], ERROR), 1);
  });

  it('prints to stderr, and not through the console', async () => {
    assert.match((await runApp(['console.error = () => {};', call], { TSWARN_FILTERS: 'always' })).stderr, /app\.del/);
  });

  it('warns again for each assertion that is handed the same function', async () => {
    const app = [
      "const old = require('depd')('lib').function(() => {}, 'old'); const { deprecatedCall } = require('tswarn');",
      'deprecatedCall(old); deprecatedCall(old); deprecatedCall({ count: 1 }, () => { for (const _ of [1, 2]) old(); });',
    ];
    assertCode(await runApp(app), 0);
  });

  it('honours NO_DEPRECATION and --no-deprecation', async () => {
    assert.equal((await runApp([call], { ...ERROR, NO_DEPRECATION: 'other, Express' })).all, '');
    assert.equal((await runApp([call], ERROR, ['--no-deprecation'])).all, '');
  });
});
