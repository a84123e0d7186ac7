import assert from 'node:assert/strict';
import { keepInAssignments } from '../../src/run/children/assignments';

describe('an assignment to NODE_OPTIONS', () => {
  for (const [file, flag, line, expected = line] of [
    ['/bin/sh', '-c', 'A=1 NODE_OPTIONS="--a --b" x', `A=1 NODE_OPTIONS='-F '"--a --b" x`],
    ['bash', '-ec', 'y && export NODE_OPTIONS=--a; x', "y && export NODE_OPTIONS='-F '--a; x"],
    ['sh', '-c', 'echo NODE_OPTIONS=--a > .env'],
    ['sh', '-c', "echo '; NODE_OPTIONS=--a'"],
    ['sh', '-c', 'docker run -e NODE_OPTIONS=--a x'],
    ['sh', '-c', 'cat <<END\nNODE_OPTIONS=--a\nEND'],
    ['C:\\Windows\\cmd.exe', '/c', '"set NODE_OPTIONS=--a && x"', '"set NODE_OPTIONS=-F --a && x"'],
    ['env', 'A=1', 'NODE_OPTIONS=--a', 'NODE_OPTIONS=-F --a'],
    ['env', '-i', 'NODE_OPTIONS=--a'],
  ]) {
    it(`${expected === line ? 'is not what' : 'keeps the preload where'} ${file} gets ${flag} ${JSON.stringify(line)}`, () => {
      assert.deepEqual(keepInAssignments({ file, args: [flag, line, 'x'] }, '-F'), [flag, expected, 'x']);
    });
  }
});
