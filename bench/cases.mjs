// Each case compares two processes. One that prints a number is measured by it, and any other by its wall time.
const PRELOAD = ['--require', 'tswarn/register'];
const MOCHA = ['node_modules/mocha/bin/mocha.js', '--reporter', 'min', 'suite.js'];
const ADAPTER = [...MOCHA, '--require', 'tswarn/mocha'];
const CLI = 'node_modules/tswarn/dist/cli.js';

const emit = (flags, env, emitter = 'emitWarning', depth = '10') => ({
  args: ['--no-warnings', ...flags, 'emit.js', emitter, depth],
  env,
  prints: true,
});
const ruled = (rules, ...rest) => emit(PRELOAD, { TSWARN_FILTERS: rules }, ...rest);
const manyRules = (count) =>
  [
    'ignore::OLD*',
    ...Array.from({ length: count - 1 }, (_, index) => `error::${index % 2 ? 'CODE' : 'Type'}${index}`),
  ].join();
const moduleRules = (count) =>
  [
    'ignore::OLD*',
    ...Array.from({ length: count - 1 }, (_, index) => `error:::${index % 2 ? 'package-' : './src/folder-'}${index}`),
  ].join();
const awaitLoop = (flags, ...args) => ({
  args: [...flags, 'await-loop.js', ...args],
  env: { TSWARN_FILTERS: 'ignore::DEP0040' },
  prints: true,
});
const startUp = (flag, preload) => ({ args: [flag, preload, 'empty.js'], env: { TSWARN_FILTERS: 'ignore::DEP0040' } });
const flood = (count) => ({ args: [CLI, 'run', process.execPath, 'flood.js', String(count)] });
const suite = (args, tests, env) => ({ args, env: { TESTS: String(tests), ...env } });
const shards = (count) => ({ args: [CLI, 'report', '--format', 'json', `shards-${count}`] });

const gate = (count, ...flags) => ({
  args: [CLI, 'run', '--baseline', `baseline-${count}.json`, ...flags, process.execPath, `lines-${count}.js`],
});

const scopes = (...args) => ({ args: ['scopes.js', ...args], prints: true });
const overlap = (count) => ({ args: ['--no-warnings', 'overlap.js', String(count)], prints: true });

const logging = (flags, env) => ({
  args: [...flags, 'console.js'],
  env: { TSWARN_CONSOLE: '1', ...env },
  prints: true,
});
const under = (command, { args, ...rest }) => ({ ...rest, args: [CLI, command, process.execPath, ...args] });
const busy = (command, job) => under(command, { args: ['busy.js', job], prints: true });

const CHILDREN = { args: ['children.js', 'empty.js'], prints: true };
const WARNERS = { args: ['children.js', 'warn-once.js'], prints: true };
const SERVER = { args: ['--no-warnings', 'server.js'], prints: true };
const NODE = emit([]);
const SHALLOW_NODE = emit([], {}, 'emitWarning', '0');

/** `most` is the target for the subject's time as a multiple of the reference's. `before` are run once, untimed. */
export const RATIOS = [
  { title: 'Ignored by code', subject: ruled('ignore::OLD0'), reference: NODE, most: 1 / 100 },
  { title: 'Ignored by type', subject: ruled('ignore::DeprecationWarning'), reference: NODE, most: 1 / 100 },
  { title: 'Ignored, four codes in turn', subject: ruled('ignore::OLD*', 'codes'), reference: NODE, most: 1 / 100 },
  {
    title: 'Ignored, with an options object',
    subject: ruled('ignore::OLD0', 'options'),
    reference: NODE,
    most: 1 / 100,
  },
  { title: 'A repeat under once', subject: ruled('once'), reference: NODE, most: 1 / 50 },
  { title: 'A repeat under default', subject: ruled('default'), reference: NODE, most: 0.7 },
  {
    title: 'A flood under first, against default',
    subject: ruled('first', 'flood'),
    reference: ruled('default', 'flood'),
    most: 1,
  },
  { title: 'A repeat of warn() with a stacklevel', subject: emit([], {}, 'stacklevel'), reference: NODE, most: 1.5 },
  {
    title: 'A repeat of warn() with a stacklevel, few frames',
    subject: emit([], {}, 'stacklevel', '0'),
    reference: SHALLOW_NODE,
    most: 1.5,
  },
  { title: 'No rule matches', subject: ruled('ignore::DEP0040'), reference: NODE, most: 1.15 },
  {
    title: '1,000 rules against 10',
    subject: ruled(manyRules(1000), 'codes'),
    reference: ruled(manyRules(10), 'codes'),
    most: 2,
  },
  {
    title: '1,000 rules that name a package or a path, against 10',
    subject: ruled(moduleRules(1000)),
    reference: ruled(moduleRules(10)),
    most: 2,
  },
  {
    title: 'Start-up, --require',
    subject: startUp('--require', 'tswarn/register'),
    reference: startUp('--require', './empty.js'),
    most: 1.08,
    rounds: 9,
    tries: 7,
  },
  {
    title: 'Start-up, --import',
    subject: startUp('--import', 'tswarn/register'),
    reference: startUp('--import', './empty.mjs'),
    most: 1.08,
    rounds: 9,
    tries: 7,
  },
  {
    title: 'Start-up, --require, against an empty package',
    subject: startUp('--require', 'tswarn/register'),
    reference: startUp('--require', 'empty/register'),
    most: 1.08,
    rounds: 9,
    tries: 7,
  },
  {
    title: 'The library and one recorded warning',
    subject: { args: ['record.js'] },
    reference: { args: ['empty.js'] },
    most: 1.2,
    rounds: 9,
    tries: 7,
  },
  {
    title: 'Floor of start-up',
    subject: startUp('--require', 'empty/register'),
    reference: startUp('--require', './empty.js'),
    rounds: 9,
    tries: 7,
  },
  {
    title: 'Floor of the library',
    subject: { args: ['library-floor.js'] },
    reference: { args: ['empty.js'] },
    rounds: 9,
    tries: 7,
  },
  { title: 'A quiet child under run', subject: under('run', CHILDREN), reference: CHILDREN, most: 1.35, tries: 2 },
  {
    title: 'A child that warns once, under run',
    subject: under('run', WARNERS),
    reference: WARNERS,
    most: 1.35,
    tries: 2,
  },
  { title: 'A quiet child under audit', subject: under('audit', CHILDREN), reference: CHILDREN, most: 1.35, tries: 2 },
  {
    title: 'A quiet child under --every-call',
    subject: { ...CHILDREN, args: [CLI, 'run', '--every-call', process.execPath, ...CHILDREN.args] },
    reference: CHILDREN,
    most: 1.35,
    tries: 2,
  },
  {
    title: 'Floor of a quiet child',
    subject: { ...CHILDREN, env: { NODE_OPTIONS: '--require ./empty.js' } },
    reference: CHILDREN,
    tries: 2,
  },
  { title: 'An await loop, before any scope', subject: awaitLoop(PRELOAD), reference: awaitLoop([]), most: 1.05 },
  {
    title: 'An await loop, after the last scope',
    subject: awaitLoop(PRELOAD, 'scope'),
    reference: awaitLoop([]),
    most: 1.05,
  },
  {
    title: 'mocha, 5,000 empty tests',
    subject: suite(ADAPTER, 5000),
    reference: suite(MOCHA, 5000),
    most: 1.2,
    rounds: 7,
  },
  {
    title: 'mocha, 5,000 empty tests, with only an async context',
    subject: suite([...MOCHA, '--require', './bare-adapter.js'], 5000),
    reference: suite(MOCHA, 5000),
    rounds: 7,
  },
  { title: 'Ten times the warnings', subject: flood(100_000), reference: flood(10_000), most: 12, rounds: 3, tries: 1 },
  {
    title: 'Ten times the tests',
    subject: suite(ADAPTER, 20_000, { WARN: '1' }),
    reference: suite(ADAPTER, 2000, { WARN: '1' }),
    most: 12,
    rounds: 3,
    tries: 1,
  },
  {
    title: 'Ten times the overlapping scopes that each warn',
    subject: overlap(50_000),
    reference: overlap(5000),
    most: 12,
    rounds: 3,
    tries: 1,
  },
  { title: 'withFilters around a short async job', subject: scopes(), reference: scopes('bare'), most: 3 },
  {
    title: 'console.warn ignored by class',
    subject: logging(PRELOAD, { TSWARN_FILTERS: 'ignore::ConsoleWarning' }),
    reference: logging([]),
    most: 1 / 10,
  },
  {
    title: 'console.warn collected and printed',
    subject: logging(PRELOAD, { TSWARN_SUMMARY: '1' }),
    reference: logging([]),
    most: 2,
  },
  { title: 'Floor of console.warn', subject: { args: ['console.js', 'frame'], prints: true }, reference: logging([]) },
  {
    title: 'url.parse under everyCall',
    subject: { args: [...PRELOAD, 'url-parse.js'], env: { TSWARN_EVERY_CALL: '1' }, prints: true },
    reference: { args: ['url-parse.js', 'frame'], prints: true },
    most: 1.5,
  },
  { title: 'An HTTP server under audit', subject: under('audit', SERVER), reference: SERVER, most: 1.2, tries: 2 },
  {
    title: 'An HTTP server that only takes the frames',
    subject: { ...SERVER, args: [...SERVER.args, 'frames'] },
    reference: SERVER,
    tries: 2,
  },
  {
    title: 'Busy code under audit, against run',
    subject: busy('audit', 'mixed'),
    reference: busy('run', 'mixed'),
    most: 1.05,
  },
  {
    title: 'Buffer.alloc alone under audit, against run',
    subject: busy('audit', 'alloc'),
    reference: busy('run', 'alloc'),
    rounds: 3,
  },
  {
    title: 'mocha, 5,000 empty tests under audit, against run',
    subject: under('audit', suite(ADAPTER, 5000)),
    reference: under('run', suite(ADAPTER, 5000)),
    most: 1.3,
  },
  {
    title: 'A passing upgrade, against two audits',
    subject: suite([CLI, 'upgrade', '--node', process.execPath, 'node', ...MOCHA], 5000),
    reference: { ...suite([CLI, 'audit', 'node', ...MOCHA], 5000), times: 2 },
    most: 1.15,
    tries: 1,
  },
  {
    title: 'Ten times the entries of a baseline',
    before: [gate(1000, '--update-baseline'), gate(10_000, '--update-baseline')],
    subject: gate(10_000),
    reference: gate(1000),
    most: 5,
    rounds: 3,
    tries: 1,
  },
  { title: 'Ten times the shards', subject: shards(200), reference: shards(20), most: 12, rounds: 3, tries: 1 },

  {
    title: 'Shallow stack: ignored by code',
    subject: ruled('ignore::OLD0', 'emitWarning', '0'),
    reference: SHALLOW_NODE,
  },
  { title: 'Shallow stack: a repeat under once', subject: ruled('once', 'emitWarning', '0'), reference: SHALLOW_NODE },
  {
    title: 'Shallow stack: a repeat under default',
    subject: ruled('default', 'emitWarning', '0'),
    reference: SHALLOW_NODE,
    most: 0.9,
  },
  { title: 'Shallow stack: floor of a repeat', subject: emit([], {}, 'frame', '0'), reference: SHALLOW_NODE },
  {
    title: 'Shallow stack: no rule matches',
    subject: ruled('ignore::DEP0040', 'emitWarning', '0'),
    reference: SHALLOW_NODE,
  },
  { title: 'The preload with no settings', subject: ruled(''), reference: NODE },
  {
    title: 'Instead: --disable-warning',
    subject: { ...NODE, args: ['--disable-warning=OLD0', ...NODE.args.slice(1)] },
    reference: NODE,
  },
  { title: 'Instead: a process.emit patch', subject: emit([], {}, 'patch'), reference: NODE },
  { title: 'Instead: a repeat in depd', subject: emit([], {}, 'depd'), reference: NODE },
  { title: 'Instead: a repeat in process-warning', subject: emit([], {}, 'process-warning'), reference: NODE },
];

const heapOf = (args, env) => ({ args: ['--no-warnings', '--expose-gc', ...args], env, prints: true });

const heap = (env) => heapOf([...PRELOAD, 'flood.js', '1000000'], env);

const upgradePrinting = (megabytes) => ({
  args: ['--require', './peak.js', CLI, 'upgrade', '--node', process.execPath, 'node', 'noisy.js', String(megabytes)],
  prints: true,
});

/** `most` is in megabytes, over the reference where there is one. */
export const HEAPS = [
  {
    title: 'Peak memory of an upgrade with 300 MB of output, over one with 100 MB',
    subject: upgradePrinting(300),
    reference: upgradePrinting(100),
    most: 10,
  },
  {
    title: 'Heap after a million distinct warnings under default',
    subject: heap({ TSWARN_FILTERS: 'default' }),
    most: 50,
  },
  { title: 'Heap after a million distinct warnings, collected', subject: heap({ TSWARN_SUMMARY: '1' }), most: 10 },
  {
    title: 'Heap after 200,000 overlapping scopes, over plain Node',
    subject: heapOf(['overlap.js', '200000']),
    reference: heapOf(['overlap.js', '200000', 'plain']),
    most: 5,
  },
  {
    title: 'Heap after 300 warnings cut from 1 MB texts, over plain Node',
    subject: heapOf([...PRELOAD, 'slices.js'], { TSWARN_FILTERS: 'once', TSWARN_REPORT: 'report.json' }),
    reference: heapOf(['slices.js']),
    most: 5,
  },
];
