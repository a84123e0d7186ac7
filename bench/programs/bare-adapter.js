// The least that any adapter for mocha has to do: give each test an async context, and wait a turn for its warnings.
const { AsyncLocalStorage } = require('node:async_hooks');
const { Runnable } = require('mocha');

const storage = new AsyncLocalStorage();
const { run } = Runnable.prototype;

Runnable.prototype.run = function (done) {
  storage.run({}, () => run.call(this, (error) => setImmediate(done, error)));
};
