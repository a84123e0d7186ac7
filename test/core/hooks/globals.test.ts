import assert from 'node:assert/strict';
import { assertCode, NODE, Project } from '../../support/project';

describe('a program that replaces each global in turn', () => {
  const PRELOAD = ['--require', 'tswarn/register'];
  const start = (args, env) => Project.from('transparency').node(args, { env });

  for (const way of ['null', 'delete', 'copy']) {
    const program = ['replace-globals.js', way];
    const assertAllWarned = (result, pattern) => {
      assertCode(result, 0);
      assert.ok(Number(result.stdout) > 50, result.stdout);
      assert.equal(new Set(result.stderr.match(pattern)).size, Number(result.stdout) + 1, result.stderr);
      assert.doesNotMatch(result.stderr, /incomplete|cannot load/);
    };

    it(`by ${way}, prints under the bare preload what it prints alone`, async () => {
      const [alone, preloaded] = [await start(program), await start([...PRELOAD, ...program])];
      assertAllWarned(alone, /\[NO_\w+\]/g);
      const masked = ({ code, all }) => [code, all.replace(/node:\d+/g, '')];
      assert.deepEqual(masked(preloaded), masked(alone));
    });

    it(`by ${way}, has its rules applied and its warnings formatted`, async () => {
      const env = { TSWARN_FILTERS: 'error:::./other/**,default:::./*.js', TSWARN_FORMAT: 'json' };
      assertAllWarned(await start([...PRELOAD, ...program], env), /"code":"NO_\w+"/g);
    });

    it(`by ${way}, can still record`, async () => {
      const result = await start(program, { WITH_LIBRARY: '1' });
      assertCode(result, 0);
      assert.match(result.stdout, /^\d+\n$/);
    });

    it(`by ${way}, gets its summary at exit`, async () =>
      assertAllWarned(await start([...PRELOAD, ...program], { TSWARN_SUMMARY: '1' }), /\[NO_\w+\]/g));

    for (const command of ['run', 'audit']) {
      it(`by ${way}, loses no warning under tswarn ${command}`, async () => {
        const result = await Project.from('transparency').tswarn([command, '--verbose', '--', NODE, ...program]);
        assertAllWarned(result, /\[NO_\w+\]/g);
      });
    }
  }
});

describe('a library that is loaded while a copy stands in for process', () => {
  for (const stub of ["{ ...process, platform: 'win32' }", 'null']) {
    it(`finds the real one behind ${stub}`, async () => {
      const app = [
        `const real = process; globalThis.process = ${stub};`,
        "console.log(require('tswarn').catchWarnings(() => real.emitWarning('x')).length);",
      ];
      const { all } = await new Project({ 'app.js': app }).preloaded(['app.js']);
      assert.equal(all, '1\n');
    });
  }
});
