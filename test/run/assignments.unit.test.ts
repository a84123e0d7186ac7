import assert from 'node:assert/strict';
import { tmpdir } from 'node:os';
import { keepInAssignments } from '../../src/run/children/command-line';
import { watched } from '../../src/run/children/watched-launch';

describe('an assignment to NODE_OPTIONS', () => {
  for (const [file, args, expected] of [
    ['/bin/sh', ['-c', 'A=1 NODE_OPTIONS="--a --b" /bin/node x'], `A=1 NODE_OPTIONS='-F '"--a --b" /bin/node x`],
    [
      'bash',
      ['-ec', 'y "a  b" && NODE_OPTIONS=--a "$NODE" x > log'],
      `y "a  b" && NODE_OPTIONS='-F '--a "$NODE" x > log`,
    ],
    ['C:\\Windows\\cmd.exe', ['/c', '"set NODE_OPTIONS=--a && x"'], '"set NODE_OPTIONS=%TSWARN_NODE_FLAGS% --a && x"'],
    ['env', ['A=1', 'NODE_OPTIONS=--a', '/bin/node'], 'NODE_OPTIONS=-F --a'],
  ]) {
    it(`gets the preload in ${file} ${args.join(' ')}`, () => {
      assert.deepEqual(keepInAssignments({ file, args }, '-F'), args.with(1, expected));
    });
  }

  for (const args of [
    ['sh', '-c', 'NODE_OPTIONS=--a printenv'],
    ['sh', '-c', 'node   app.js'],
    ['sh', '-c', 'export NODE_OPTIONS=--a; echo $NODE_OPTIONS'],
    ['sh', '-c', 'echo NODE_OPTIONS=--a /bin/node > .env'],
    ['sh', '-c', "echo '; NODE_OPTIONS=--a /bin/node'"],
    ['sh', '-c', 'echo "$(echo "; NODE_OPTIONS=--a /bin/node ")"'],
    ['sh', '-c', 'cat <<END\nNODE_OPTIONS=--a /bin/node\nEND'],
    ['env', '-i', 'NODE_OPTIONS=--a', '/bin/node'],
    ['env', 'NODE_OPTIONS=--a', 'printenv'],
  ]) {
    it(`is left as it is in ${JSON.stringify(args)}`, () => {
      assert.deepEqual(keepInAssignments({ file: args[0], args: args.slice(1) }, '-F'), args.slice(1));
    });
  }
});

describe("a line for cmd that gets tswarn's variable", () => {
  it('gets its value too', () => {
    const launch = { file: 'C:\\Windows\\cmd.exe', args: ['/c', '"set NODE_OPTIONS=--a && x"'], env: {} };
    const { env } = watched(launch, { folder: tmpdir(), preloads: ['register.js'] });
    assert.match(env.TSWARN_NODE_FLAGS, /^--require register\.js /);
  });
});
