import assert from 'node:assert/strict';
import { assertOutcome, NODE, NODE_MAJOR, Project, packageFiles } from '../support/project';

const audit = (files, args = ['app.js'], flags = []) =>
  new Project(files).tswarn(['audit', ...flags, '--', NODE, ...args]);
const says = (...texts) => ({
  'app.js': "require('lib');",
  ...packageFiles('lib', texts.map((text) => `console.warn(${JSON.stringify(text)});`).join('\n')),
});
const listOf = ({ stderr }) => stderr.slice(stderr.search(/^(tswarn saw no use|\d+ lines? uses? what)/m));

describe('what the audit shows', () => {
  it('starts by saying that it saw no removed API, and what the real check is', async () =>
    assertOutcome(
      await audit({ 'app.js': '' }),
      0,
      /^\s*tswarn saw no use .* removed by Node 26\. .*real check is: tswarn upgrade 26.*\n\nNothing to look at/,
    ));

  it('does not say so of a run that failed', async () =>
    assertOutcome(await audit({ 'app.js': 'process.exitCode = 3;' }), 3, /removed by Node 26 so far/));

  it('calls a removal a forecast, and names what measures it', async function () {
    if (NODE_MAJOR >= 23) this.skip();
    const result = await audit({ 'app.js': "require('util').isDate(1);" });
    assertOutcome(
      result,
      0,
      /1 line uses what is removed.*forecast.*fallback.*tswarn upgrade 26.*\n\nStops working in Node 23/,
    );
  });

  describe('of a tool', () => {
    const files = {
      'package.json': { devDependencies: { tool: '1', loader: '1' } },
      ...packageFiles('tool', [
        "console.error('created out.js in 38ms');",
        "console.log('%s%s', '  ', 'deprecated options');",
        "new Buffer(1); require('loader');",
        "if (process.argv[2]) console.warn('The option x is deprecated');",
      ]),
      ...packageFiles('loader', "require('url').parse('/');", { bin: 'index.js' }),
    };
    const TOOL = 'node_modules/tool/index.js';

    it('is one line, with no offer to try updates', async () => {
      const list = listOf(await audit(files, [TOOL]));
      assert.match(
        list,
        /^tswarn saw no use.*\n\nLeft out: 3 lines of the package manager and the tools.*\nNothing to look at.*\n$/,
      );
    });

    it('is all there with --verbose, but for the title of a test', async () => {
      const list = listOf(await audit(files, [TOOL], ['--verbose']));
      assert.match(list, /The tools that ran it\n.*DEP0169.*created out\.js/s);
      assert.doesNotMatch(list, /deprecated options|Your dependencies/);
    });

    it('includes what it says to its user of a deprecation', async () =>
      assert.match(
        listOf(await audit(files, [TOOL, 'x'])),
        /The tools that ran it\n.*\n.*The option x is deprecated\n\nLeft out: 3/,
      ));

    it('still counts for a gate', async () =>
      assertOutcome(await audit(files, [TOOL], ['--max-warnings', '2']), 1, /maxWarnings allows 2/));
  });

  it('keeps the command that a text asks for', async () => {
    const text =
      'Browserslist: browsers data is 20 months old. Please run:\n  npx update-browserslist-db@latest\n  Why you should do it';
    assert.match(listOf(await audit(says(text))), /old\. Please run: npx update-browserslist-db@latest …/);
  });

  it('keeps what tells two long texts apart', async () => {
    const start = 'These comments are no longer read. '.repeat(8);
    const list = listOf(await audit(says(`${start}Found in alpha.js`, `${start}Found in beta.js`)));
    assert.match(list, /read\. … alpha\.js\b.*\n.*read\. … beta\.js\b/s);
  });

  it("does not give a bundled package its host's version", async () => {
    const result = await audit(
      {
        'app.js': "require('host');",
        ...packageFiles('host', 'setTimeout(() => new Buffer(1));\n//# sourceMappingURL=index.js.map'),
        'node_modules/host/index.js.map': {
          version: 3,
          sources: ['node_modules/inner/index.js'],
          names: [],
          mappings: 'AAAA',
        },
      },
      ['--enable-source-maps', 'app.js'],
    );
    assert.match(result.stderr, /inner, bundled in host@1\.0\.0\n/);
  });

  it('suggests --trace-resources for a leak that has no line', async function () {
    if (NODE_MAJOR >= 25) this.skip(); // There it is an uncaught error.
    const leak =
      "require('fs/promises').open(__filename).then(() => setTimeout(() => { gc(); setTimeout(Date, 50); }));";
    assertOutcome(
      await audit({ 'app.js': leak }, ['--expose-gc', 'app.js']),
      0,
      /No line is known.*the leaked resources, use --trace-resources/s,
    );
  });
});

describe('whose line the audit says it is', () => {
  it("is the project's or a package's, where the blame was only passed on and @app does not match", async () => {
    const files = {
      'package.json': { dependencies: { adapter: '1' } },
      'app.js': ["require('adapter').create();", "require('server').create({ old: 1 });"],
      ...packageFiles('adapter', "exports.create = (options) => require('server').create({ ...options, old: 1 });", {
        dependencies: { server: '1' },
      }),
      ...packageFiles('server', "exports.create = () => process.emitWarning('old is going away', { code: 'S1' });"),
    };
    assert.match(
      listOf(await audit(files)),
      /Your code\n.*\n +app\.js:2.*\n\nYour call, or that package\n.*\n +app\.js:1.*\n +Change your call.*update adapter\./,
    );
    const rules = await new Project(files).entries(['app.js'], ['--every-call', '-W', 'ignore:::@app']);
    assert.deepEqual(
      rules.flatMap(({ blame }) => blame?.lineno ?? []),
      [1],
    );
  });

  it("is outside the project for a host's launcher, which gets no codemod", async () => {
    const project = new Project({
      'package.json': {},
      'app/package.json': {},
      'launcher.js': "require('url').parse('/');",
    });
    const list = listOf(await project.tswarn(['audit', NODE, '../launcher.js'], { cwd: 'app' }));
    assert.match(list, /Outside the project\n {2}url\.parse\(\) \[DEP0169\]\n +\.\.\/launcher\.js:1/);
    assert.doesNotMatch(list, /Your code|codemod/);
  });

  it("includes a tool's warning that names a file of the project", async () => {
    const list = listOf(
      await audit(
        {
          'package.json': { devDependencies: { linter: '1' } },
          '.linterignore': '',
          'src/a.js': '',
          ...packageFiles('linter', [
            `process.emitWarning('The ".linterignore" file is no longer supported.');`,
            "process.emitWarning('Such comments are not recognized. Found in ' + require('path').resolve('src/a.js') + ' at line 1.');",
            "process.emitWarning('The cache in missing.json is cold, see ' + __filename);",
          ]),
        },
        ['node_modules/linter/index.js'],
      ),
    );
    assert.match(list, /The tools that ran it\n.*linterignore.*Such comments.*Left out: 1 line/s);
  });

  it('names the function that was called, where one code covers several', async () => {
    const list = listOf(
      await audit({ 'app.js': ["require('url').parse('/');", "require('url').resolve('/a', 'b');"] }),
    );
    assert.match(list, /url\.parse\(\) \[DEP0169\].*\n +app\.js:1.*\n +url\.resolve\(\) \[DEP0169\].*\n +app\.js:2/);
  });
});
