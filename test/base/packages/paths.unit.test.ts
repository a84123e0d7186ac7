import assert from 'node:assert/strict';
import { posix, win32 } from 'node:path';
import { fromRoot, packageOf, toPath } from '../../../src/base/packages/paths';
import { parseCalls } from '../../../src/core/warning/stack/stack-text';

describe('paths', () => {
  for (const [file, name] of [
    ['/app/src/a.js', undefined],
    ['/app/my_node_modules/x/a.js', undefined],
    ['/app/node_modules/.cache/a.js', undefined],
    ['/app/node_modules/express/lib/a.js', 'express'],
    ['/app/node_modules/a/node_modules/@scope/b/index.js', '@scope/b'],
    ['/app/node_modules/.pnpm/@scope+b@1.0.0_c@2/node_modules/@scope/b/index.js', '@scope/b'],
    ['C:\\Prøject X\\node_modules\\@scope\\b\\index.js', '@scope/b'],
    ['\\\\server\\share\\node_modules\\.pnpm\\b@1\\node_modules\\b\\index.js', 'b'],
  ]) {
    it(`finds the package of ${file}`, () => assert.equal(packageOf(file), name));
  }

  it('takes a project that is installed under node_modules for the project', () => {
    assert.equal(packageOf('/lib/node_modules/cli/a.js', '/lib/node_modules/cli', posix), undefined);
    assert.equal(packageOf('C:\\node_modules\\cli\\node_modules\\x\\a.js', 'C:\\node_modules\\cli', win32), 'x');
  });

  it('writes Windows paths from the root with slashes', () => {
    assert.equal(fromRoot('C:\\Prøject X\\src\\a.js', 'c:\\prøject x', win32), 'src/a.js');
    assert.equal(fromRoot('D:\\other\\a.js', 'C:\\app', win32), 'D:/other/a.js');
  });

  it('turns URLs into paths', () => {
    assert.equal(toPath('file:///C:/Pr%C3%B8ject%20X/a.mjs?v=1', win32), 'C:\\Prøject X\\a.mjs');
    assert.equal(toPath('C:/app/a.ts', win32), 'C:\\app\\a.ts');
    assert.equal(toPath('file:///a%20b/c.mjs', posix), '/a b/c.mjs');
  });

  it('reads every shape of stack line', () => {
    const stack = [
      'Error: x',
      '    at Object.<anonymous> (C:\\Program Files (x86)\\a.js:1:2)',
      '    at async file:///b.mjs:3:4',
      '    at Array.forEach (<anonymous>)',
      '    at eval (eval at f (/c.js:5:6), <anonymous>:1:1)',
    ];
    assert.deepEqual(
      parseCalls(stack.join('\n')).map(({ location }) => location),
      [
        { name: 'C:\\Program Files (x86)\\a.js', line: 1, column: 2 },
        { name: 'file:///b.mjs', line: 3, column: 4 },
      ],
    );
  });
});
