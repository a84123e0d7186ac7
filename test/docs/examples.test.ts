import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assertShows, filesIn, PAGES, read, transcriptsOf, typeIn } from '../support/pages';
import { assertCode, IS_WINDOWS, Project, REPOSITORY, summaryOf } from '../support/project';

const inCheckout = (args) => new Project({}, { bare: true }).node(args, { cwd: REPOSITORY });
const scriptsOf = (page) =>
  Object.fromEntries(Object.entries(filesIn(read(page))).filter(([name]) => name.endsWith('.js')));
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the examples', () => {
  it('run on real warnings', async () => {
    const result = await inCheckout(['examples/index.js']);
    assertCode(result, 0);
    assert.match(result.stderr, /Your code\n.*lines to look at, from 1 process/s);
    assert.match(summaryOf(result), /express@.*fastify@.*webpack@.*DEP0005.*4 warnings in 4 groups/s);
    assert.match(result.stdout, /TimeoutOverflowWarning on line 4\nexpress objects to line 7\n$/);
  });

  it('give the summary that the page on testing shows', async () => {
    const result = await inCheckout(['--require', 'tswarn/node-test', '--test', 'examples/testing/api.test.js']);
    assertCode(result, 0);
    assert.ok(read('docs/testing.md').includes(summaryOf(result)), summaryOf(result));
  });
});

describe('the docs', () => {
  for (const page of PAGES) {
    it(`link only to files and headings that exist in ${page}`, () => {
      const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
        const target = file === '' ? page : join(dirname(page), file);
        return !existsSync(join(REPOSITORY, target)) || (anchor !== '' && !anchorsOf(target).includes(anchor));
      });
      assert.deepEqual(broken.map(String), []);
    });

    // A block that imports from 'tswarn' is a whole program.
    for (const [index, [, code]] of [
      ...read(page).matchAll(/```js\n((?:(?!```).)*from 'tswarn';.*?)```/gs),
    ].entries()) {
      it(`have a working program ${index + 1} in ${page}`, async () => {
        const result = await new Project({ ...scriptsOf(page), 'app.mjs': code }).node([
          '--require',
          'tswarn/node-test',
          'app.mjs',
        ]);
        assertCode(result, 0);
        const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*\n)/g)].map(([, line]) => line).join('');
        if (promised !== '') assert.equal(result.stdout, promised);
      });
    }

    // Those of the README need an install, and are among the set-ups.
    for (const { title, files, steps } of page === 'README.md' || IS_WINDOWS ? [] : transcriptsOf(page)) {
      it(`show what the commands print under "${title}" in ${page}`, async () => {
        const project = new Project(files);
        for (const { command, shown } of steps) assertShows(await typeIn(project, command), shown);
      });
    }

    for (const [index, [, text]] of [...read(page).matchAll(/```toml\n(.*?)```/gs)].entries()) {
      it(`have a valid config ${index + 1} in ${page}`, async () => {
        const result = await new Project({ 'tswarn.toml': text }).tswarn(['config']);
        assertCode(result, 0);
        assert.doesNotMatch(result.stdout, /TswarnWarning/);
      });
    }
  }
});
