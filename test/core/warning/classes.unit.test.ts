import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import * as tswarn from 'tswarn';
import { BUILT_IN_NAMES } from '../../../src/core/warning/built-in-names';

const { catchWarnings, defineWarning, toWarning, warn, DeprecationWarning, UserWarning, Warning } = tswarn;
const emitted = (...args) => catchWarnings(() => process.emitWarning(...args))[0];

describe('classes', () => {
  it('form the documented tree, under the names that the preload knows', () => {
    const children = {};
    for (const name of BUILT_IN_NAMES) {
      assert.equal(new tswarn[name]('text').name, name);
      const parent = Object.getPrototypeOf(tswarn[name]).name;
      children[parent] = [...(children[parent] ?? []), name.replace(/Warning$/, '')];
    }
    assert.deepEqual(
      Object.entries(children).map(([parent, names]) => `${parent}: ${names.join(' ')}`),
      [
        'Error: ',
        'Warning: User Deprecation PendingDeprecation Future Experimental Security Unsupported Resource Runtime Console Tswarn',
        'ResourceWarning: MaxListenersExceeded MaxPerformanceEntryBufferExceeded',
        'RuntimeWarning: TimeoutOverflow TimeoutNaN TimeoutNegative TimestampPrecision UnhandledPromiseRejection PromiseRejectionHandled AddEventListenerArgumentType SentHandleNotReceived',
        'ConsoleWarning: ConsoleError',
      ],
    );
    const exported = Object.keys(tswarn).filter((name) => /^[A-Z]\w*(Warning|Error)$|^Warning$/.test(name));
    assert.deepEqual(exported.sort(), [...BUILT_IN_NAMES].sort());
  });

  it('can be extended, and rules can name the subclass', () => {
    class Mine extends DeprecationWarning {}
    assert.match(new Mine('old').stack, /^Mine: old\n/);
    assert.throws(() => tswarn.withFilters('error::mine', () => warn('old', Mine)), Mine);
    assert.ok(tswarn.warns(Mine, () => process.emitWarning('old', 'Mine')));
  });

  it("let a subclass keep its constructor's work and use a derived name as a field", () => {
    class Lint extends UserWarning {
      constructor(text) {
        super(`lint: ${text}`);
        this.line = 7;
      }
    }
    const [warning] = catchWarnings(() => warn('tabs', Lint));
    assert.equal(warning.message, 'lint: tabs');
    assert.equal(warning.line, 7);
    assert.deepEqual(warning.category, Lint);
  });

  it('are invented for unknown types', () => {
    assert.equal(Object.getPrototypeOf(emitted('x', 'AcmeDeprecated').category), DeprecationWarning);
    assert.equal(Object.getPrototypeOf(emitted('x', 'AcmeNotice').category), Warning);
    assert.equal(emitted('x', 'AcmeNotice').category, defineWarning('AcmeNotice'));
    assert.equal(emitted('x').category, Warning);
  });

  it('can be placed after a rule has already judged them', () => {
    catchWarnings({ filters: 'error::FutureWarning' }, () => {
      process.emitWarning('x', 'MovedWarning');
      const Moved = defineWarning('MovedWarning', 'FutureWarning');
      assert.throws(() => process.emitWarning('x', 'MovedWarning'), Moved);
    });
  });

  it('refuse a cycle, a moved built-in and a parent that is no warning', () => {
    defineWarning('InnerWarning', 'OuterWarning');
    assert.throws(() => defineWarning('OuterWarning', 'InnerWarning'), /its own ancestor/);
    assert.throws(() => defineWarning('UserWarning', DeprecationWarning), /cannot move/);
    assert.throws(() => defineWarning('OddWarning', TypeError), /is no parent/);
  });
});

describe('a recorded warning', () => {
  it("has Node's fields, its site and its source line", () => {
    const [warning] = catchWarnings(() =>
      process.emitWarning('text', { type: 'UserWarning', code: 'X1', detail: 'more' }),
    );
    assert.ok(warning instanceof UserWarning);
    assert.deepEqual({ ...warning }, { code: 'X1', detail: 'more' });
    assert.match(warning.line, /process\.emitWarning\('text'/);
    const { filename, lineno, column } = warning;
    assert.deepEqual(warning.blame, { filename, lineno, column, package: undefined });
    assert.equal(filename, __filename);
  });

  it('is the very object when a Warning was emitted, even a frozen one', () => {
    const frozen = Object.freeze(new UserWarning('cold'));
    assert.equal(emitted(frozen), frozen);
    assert.equal(frozen.filename, __filename);
  });

  it('keeps the extra fields of a plain error', () => {
    const emitter = new EventEmitter().setMaxListeners(1);
    const [leak] = catchWarnings(() => emitter.on('data', () => {}).on('data', () => {}));
    assert.ok(leak instanceof tswarn.ResourceWarning);
    assert.deepEqual(leak.emitter, emitter);
    assert.equal(leak.type, 'data');
    assert.equal(leak.count, 2);
    assert.deepEqual(leak.filename, __filename);
  });
});

describe('toWarning', () => {
  it("maps a listener's error and leaves it as it was", () => {
    const error = Object.assign(new Error('quoting\n    at fake (/elsewhere.js:1:1)'), {
      name: 'DeprecationWarning',
      code: 'X2',
    });
    const warning = toWarning(error);
    assert.ok(warning instanceof DeprecationWarning);
    assert.equal(warning.code, 'X2');
    assert.deepEqual(warning.filename, __filename);
    assert.deepEqual(warning.stack.split('\n', 3), error.stack.split('\n', 3));
    assert.equal(toWarning(error), warning);
    assert.equal(Object.getPrototypeOf(error), Error.prototype);
  });

  it('refuses what is not an error', () => {
    assert.throws(() => toWarning('text'), TypeError);
  });
});
