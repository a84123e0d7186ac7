import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import * as api from 'tswarn';
import { assertOutcome, Project, printed, WARN } from '../support/project';

const BUNDLERS = {
  esbuild(project, entry, output, platform = 'node') {
    const format = output.endsWith('.mjs') ? 'esm' : 'cjs';
    buildSync({
      absWorkingDir: project.root,
      entryPoints: [entry],
      outfile: output,
      bundle: true,
      minify: true,
      platform,
      format,
    });
  },
  async webpack(project, entry, output, platform = 'node') {
    const isModule = output.endsWith('.mjs');
    const config = {
      mode: 'production',
      target: platform === 'node' ? 'node' : 'web',
      entry: `./${entry}`,
      experiments: { outputModule: isModule },
      output: { path: project.root, filename: output, module: isModule },
    };
    const script = `require('webpack')(${JSON.stringify(config)}, (error, stats) => console.log(error ?? stats.toString('errors-warnings')))`;
    assert.equal((await project.node(['-e', script])).all.trim(), 'webpack compiled successfully');
  },
};

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  for (const output of ['out/app.cjs', 'out/app.mjs']) {
    describe(`a minified ${output} from ${name}`, () => {
      let result;
      before(async () => {
        const project = Project.from('bundles/app', {
          'tswarn.json': '{} // A comment takes the parser that is loaded on need.',
        });
        await bundle(project, 'app.mjs', output);
        result = await project.write({ 'node_modules/tswarn/dist/core.js': 'throw 1' }).node([output]);
      });

      it('keeps the names of classes', () =>
        assert.deepEqual(printed(result).names, ['DeprecationWarning', 'DeprecationWarning']));
      it('applies a rule on a class', () => assert.equal(result.stderr, ''));
      it("finds sites, and skips tswarn's own frames", () => {
        assert.equal(printed(result).sites, 2);
        assert.equal(printed(result).skipsTswarn, true);
      });
      it('keeps the assertions apart', () => {
        assert.equal(printed(result).asserted, 1);
        assert.equal(printed(result).refused, 'DID WARN');
      });
    });
  }

  describe(`a bundle from ${name} for the browser`, () => {
    it('is small, and prints warn() to the console once', async () => {
      const project = new Project({
        'lib.mjs':
          "import { warn, FutureWarning } from 'tswarn'; for (const _ of 'ab') warn('old', FutureWarning, { code: 'A1' });",
      });
      await bundle(project, 'lib.mjs', 'out/lib.js', 'browser');
      const lines = [];
      runInNewContext(project.read('out/lib.js'), { console: { warn: (_, text) => lines.push(text) } });
      assert.deepEqual(lines, ['[A1] FutureWarning: old']);
      assert.ok(project.read('out/lib.js').length < 12_000);
    });
  });
}

describe('the build for the browser', () => {
  it('has every export', () =>
    assert.deepEqual(Object.keys(require('../../dist/browser.js')).sort(), Object.keys(api).sort()));
});

describe('a bundled preload', () => {
  it('applies its rules', async () => {
    const project = new Project({ 'app.mjs': ["import 'tswarn/register';", WARN] });
    BUNDLERS.esbuild(project, 'app.mjs', 'out/app.mjs');
    assert.equal((await project.node(['out/app.mjs'], { env: { TSWARN_FILTERS: 'ignore:::@app' } })).all, '');
    assertOutcome(await project.node(['out/app.mjs'], { env: { TSWARN_FILTERS: 'error::X1' } }), 1, /old call/);
  });
});

describe('a dependency with tswarn in its bundle', () => {
  const run = (flags, setUp) => {
    const project = new Project({
      'lib.js': "exports.old = () => require('tswarn').warn('old', 'DeprecationWarning');",
      'app.js': [
        "const lib = require('lib'); try { lib.old(); } catch {}",
        setUp,
        "process.emitWarning('own', 'DeprecationWarning');",
      ],
    });
    BUNDLERS.esbuild(project, 'lib.js', 'node_modules/lib/index.js');
    return project.node([...flags, 'app.js'], { env: { TSWARN_FILTERS: 'ignore::DeprecationWarning:@app' } });
  };

  it("leaves the preload's rules working", async () =>
    assert.equal((await run(['--require', 'tswarn/register'], '')).all, ''));

  it('leaves those of install() working', async () => {
    assert.deepEqual((await run([], "require('tswarn').install();")).stderr.match(/Warning: \w+/g), ['Warning: old']);
  });
});

describe("the rules in a bundled 'tswarn/register?W=…'", () => {
  const stderrOf = async (bundler, output) => {
    const project = new Project({ 'app.mjs': ["import 'tswarn/register?W=ignore::X1';", WARN] });
    await BUNDLERS[bundler](project, 'app.mjs', output);
    return (await project.node([output])).stderr;
  };

  for (const output of ['out/app.cjs', 'out/app.mjs']) {
    it(`work in ${output} from webpack`, async () => assert.equal(await stderrOf('webpack', output), ''));

    it(`are reported as lost in ${output} from esbuild`, async () => {
      assert.match(await stderrOf('esbuild', output), /TswarnWarning: The bundler has dropped the rules.*install\(/);
    });
  }
});

describe("a bundled 'tswarn/register?config=none'", () => {
  for (const [bundler, query, expected] of [
    ['esbuild', '', /^\(node:\d+\) \[X1\]/],
    ['webpack', '&W=ignore::X1', /^$/],
  ]) {
    it(`reads no config file, from ${bundler}`, async () => {
      const project = new Project({
        'app.mjs': [`import 'tswarn/register?config=none${query}';`, WARN],
        'tswarn.json': { baseline: 'missing.json' },
      });
      await BUNDLERS[bundler](project, 'app.mjs', 'out/app.cjs');
      assertOutcome(await project.node(['out/app.cjs']), 0, expected);
    });
  }
});
