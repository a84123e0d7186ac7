import assert from 'node:assert/strict';
import { lineOf, NODE, NODE_MAJOR, Project, printed, tool } from '../../support/project';

const FORECAST = ['--target-node', '26', '--report', 'r.json'];
const DIRENT = "const [entry] = require('fs').readdirSync('.', { withFileTypes: true });";
const itBefore = (major) => (NODE_MAJOR < major ? it : it.skip);

/** What the forecast fails on, as `code line`. */
async function removalsIn(files, args = Object.keys(files).slice(0, 1)) {
  const project = new Project(files);
  await project.run(FORECAST, [NODE, ...args]);
  return project
    .json('r.json')
    .warnings.flatMap(({ code, blame, removedIn }) => (removedIn ? `${code} ${lineOf(blame)}` : []));
}

describe('the forecast', () => {
  itBefore(25)('sees a removed export that is imported and never used', async () => {
    const lines = [
      '// A comment.',
      "import 'node:os';",
      'import {',
      '  readFile,',
      '  R_OK as readable,',
      "} from 'node:fs';",
    ];
    assert.deepEqual(await removalsIn({ 'a.mjs': lines }), ['DEP0176 a.mjs:5']);
  });

  for (const [title, files, expected] of [
    [
      'behind a comment',
      { 'a.mjs': ['import {', "  inspect, // it's for logs", '  isDate,', "} from 'util';"] },
      'a.mjs:3',
    ],
    ['below other code', { 'a.mjs': ['const a = 1;', "export { isDate } from 'node:util';"] }, 'a.mjs:2'],
    ["under the module's other name", { 'a.mjs': "import { isDate } from 'sys';" }, 'a.mjs:1'],
    [
      "under a name of the manifest's",
      { 'a.mjs': "import { isDate } from '#util';", 'package.json': { imports: { '#util': { node: 'util' } } } },
      'a.mjs:1',
    ],
    [
      'in a process that is killed, as the workers of Vitest are',
      {
        'main.js': "const child = require('child_process').fork('a.mjs').on('message', () => child.kill('SIGKILL'));",
        'a.mjs': "await import('./b.mjs'); process.on('message', () => {}); setImmediate(() => process.send('ready'));",
        'b.mjs': "import { isDate } from 'util';",
      },
      'b.mjs:1',
    ],
    [
      'in a file that is gone at the end',
      { 'a.mjs': ["import { isDate } from 'util';", "(await import('fs')).rmSync('a.mjs');"] },
      'a.mjs:1',
    ],
  ]) {
    itBefore(23)(`sees a removed export ${title}`, async () =>
      assert.deepEqual(await removalsIn(files), [`DEP0047 ${expected}`]),
    );
  }

  itBefore(25)('sees a removed export of assert/strict', async () =>
    assert.deepEqual(await removalsIn({ 'a.mjs': "import { CallTracker } from 'assert/strict';" }), [
      'DEP0173 a.mjs:1',
    ]),
  );

  itBefore(26)('sees a module that process.getBuiltinModule loads', async () => {
    const files = { 'a.js': ['', "process.getBuiltinModule('node:_stream_duplex');"] };
    assert.deepEqual(await removalsIn(files), ['DEP0193 a.js:2']);
  });

  it('takes no text in a string for an import', async () => {
    const lines = [
      "import { format } from 'node:util';",
      'export const code = `',
      "import { log } from 'node:util';`;",
    ];
    assert.deepEqual(await removalsIn({ 'a.mjs': lines }), []);
  });

  itBefore(26)('sees an import of a built-in module that goes, also beside a loader', async () => {
    const files = { 'a.mjs': "import '_stream_duplex';", 'loader.mjs': '' };
    assert.deepEqual(await removalsIn(files, ['--loader', './loader.mjs', 'a.mjs']), ['DEP0193 a.mjs:1']);
  });

  itBefore(25)('sees rmdir with recursive set to false, and through promisify', async () => {
    const lines = [
      "const fs = require('fs');",
      "fs.rmdirSync(fs.mkdtempSync('a'), { recursive: true });",
      "fs.rmdirSync(fs.mkdtempSync('a'), { recursive: false });",
      "require('util').promisify(fs.rmdir)(fs.mkdtempSync('a'), { recursive: true });",
    ];
    assert.deepEqual(
      await removalsIn({ 'a.js': lines }),
      [2, 3, 4].map((line) => `DEP0147 a.js:${line}`),
    );
  });

  itBefore(24)('sees a flag that the target refuses', async () => {
    const found = await removalsIn({ 'a.js': '' }, ['--huge-max-old-generation-size', 'a.js']);
    assert.deepEqual(found, ['REMOVED_FLAG_HUGE_MAX_OLD_GENERATION_SIZE undefined']);
  });

  it("takes Jest's automock of buffer for no use of SlowBuffer", async () => {
    const files = { 'a.test.js': "jest.mock('buffer'); require('buffer'); test('a', () => {});" };
    assert.deepEqual(await removalsIn(files, [tool('jest', 'bin/jest.js'), '--config', '{"transform":{}}']), []);
  });
});

describe('the probe on dirent.path', () => {
  itBefore(24)('sees a read and a destructuring', async () => {
    const lines = [DIRENT, 'entry.path;', 'const { path } = entry;'];
    assert.deepEqual(await removalsIn({ 'a.js': lines }), ['DEP0178 a.js:2', 'DEP0178 a.js:3']);
  });

  it('takes no word in a comment for a read', async () =>
    assert.deepEqual(await removalsIn({ 'a.js': [DIRENT, 'const copy = { ...entry }; // With its path.'] }), []));

  it('leaves an entry as it prints, copies and compares, and takes none of that for a use', async () => {
    const uses = "[require('util').inspect(entry), { ...entry }, structuredClone(entry), entry, Object.keys(entry)]";
    const project = new Project({ 'app.js': [DIRENT, `console.log(JSON.stringify(${uses}));`] });
    assert.deepEqual(printed(await project.run(['--target-node', '26'])), printed(await project.node(['app.js'])));
  });
});
