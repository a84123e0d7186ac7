// node --require tswarn/node-test --test examples/testing/api.test.js
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { DeprecationWarning, recwarn, useFilters, warns } = require('tswarn');
const { apiV1, connect } = require('./api.js');

describe('api', () => {
  useFilters('error::DeprecationWarning');

  it('returns one', () => {
    assert.equal(apiV1(), 1); // This warning goes into the summary.
  });

  it('warns of connect()', async () => {
    await warns('API001', { match: 'use open()' }, connect);
  });

  it('can be inspected', async () => {
    const record = recwarn();
    await connect();
    assert.equal(record.pop(DeprecationWarning).filename, __filename);
  });
});
