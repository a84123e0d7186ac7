// Prints the nanoseconds per warning, from the call until its event has been delivered.
// Arguments: what emits, and how many frames lie under the call.
const [emitter, depth] = process.argv.slice(2);

const CODES = ['OLD0', 'OLD1', 'OLD2', 'OLD3'];
const emitWarning = () => process.emitWarning('old() is deprecated', 'DeprecationWarning', 'OLD0');

const EMITTERS = {
  emitWarning: () => emitWarning,
  options: () => () => process.emitWarning('old() is deprecated', { type: 'DeprecationWarning', code: 'OLD0' }),
  codes() {
    let turn = 0;
    return () => process.emitWarning('old() is deprecated', 'DeprecationWarning', CODES[turn++ & 3]);
  },
  flood() {
    let id = 0;
    return () => process.emitWarning(`request ${id++} was slow`);
  },
  frame: () => require('./one-frame.js')(() => {}),
  patch() {
    const { emit } = process;
    process.emit = function (event, warning, ...rest) {
      return event === 'warning' && warning.code === 'OLD0' ? false : emit.call(this, event, warning, ...rest);
    };
    return emitWarning;
  },
  stacklevel() {
    const { DeprecationWarning, warn } = require('tswarn');
    const old = () => warn('old() is deprecated', DeprecationWarning, { code: 'OLD0', stacklevel: 2 });
    return () => old();
  },
  depd() {
    process.on('deprecation', () => {});
    return require('depd')('bench').function(() => {}, 'old() is deprecated');
  },
  'process-warning': () =>
    require('process-warning').createDeprecation({ code: 'OLD0', message: 'old() is deprecated' }),
};

const BATCH = 1000;
const emit = EMITTERS[emitter]();

function batch(frames) {
  if (frames > 0) return batch(frames - 1);
  for (let index = 0; index < BATCH; index++) emit();
}

async function measure(milliseconds) {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < milliseconds; count += BATCH) {
    batch(Number(depth));
    await new Promise(process.nextTick);
  }
  return ((performance.now() - start) * 1e6) / count;
}

async function main() {
  await measure(80);
  const times = [];
  for (let slice = 0; slice < 4; slice++) times.push(await measure(20));
  console.log(Math.min(...times));
}

main();
