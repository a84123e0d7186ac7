import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as api from '../../src/entries/api';
import { installed } from '../support/installs';
import { assertCode, CLEAN_ENV, fixture, Project, printed, REPOSITORY, summaryOf } from '../support/project';

const shell = (command, project) =>
  execSync(command, { cwd: project.root, env: CLEAN_ENV, encoding: 'utf8', stdio: 'pipe' });

/** A copy of what git would track, so that packing it does not rebuild the dist/ that other tests are using. */
function checkout() {
  const copy = new Project({}, { bare: true });
  const files = execSync('git ls-files --cached --others --exclude-standard', { cwd: REPOSITORY, encoding: 'utf8' });
  for (const file of files.trim().split('\n')) cpSync(join(REPOSITORY, file), copy.path(file));
  return copy;
}

async function assertWorks(project) {
  project.write({
    'tswarn.toml': 'filters = ["ignore:::./quiet/**"] # loads both libraries',
    'app.js': 'new Buffer(1);',
  });
  assert.match(
    summaryOf({ stderr: shell('npx --no tswarn run -- node app.js 2>&1', project) }),
    /app\.js:1: DeprecationWarning/,
  );
  assertCode(await project.node(['--import', 'tswarn/register?W=error', 'app.js']), 1);

  const script =
    "import('tswarn').then((esm) => console.log(JSON.stringify([Object.keys(esm), Object.keys(require('tswarn')).sort()])))";
  const names = Object.keys(api).sort();
  assert.deepEqual(printed(await project.node(['-e', script])), [names, names]);
  assert.deepEqual(
    readdirSync(project.path('node_modules')).filter((name) => /mocha|jest|vite|tsx/.test(name)),
    [],
  );
}

describe('the package', () => {
  const install = (source) => {
    const project = new Project({}, { bare: true });
    shell(`npm install --prefer-offline --no-audit --no-fund "${source}"`, project);
    return project;
  };

  let fromTarball;
  before(() => {
    const copy = checkout();
    fromTarball = install(copy.path(shell('npm pack --silent', copy).trim().split('\n').at(-1)));
  });

  it('installs from its tarball and runs', () => assertWorks(fromTarball));

  it('installs from git and runs', async () => {
    const copy = checkout();
    // A name that needs no escaping in a URL.
    const folder = join(copy.root, '..', 'repository');
    cpSync(copy.root, folder, { recursive: true });
    shell('git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm all', {
      root: folder,
    });
    await assertWorks(install(`git+${pathToFileURL(folder)}`));
  });

  for (const compiler of ['typescript@7.1.2', 'typescript@5.9.3']) {
    for (const [module, moduleResolution, files] of [
      ['nodenext', 'nodenext', ['usage.mts', 'usage.cts']],
      ['esnext', 'bundler', ['usage.ts']],
    ]) {
      it(`has types that ${compiler} compiles under ${moduleResolution}, without esnext.disposable or @types/node`, async () => {
        const source = readFileSync(fixture('types/usage.ts'), 'utf8');
        const compilerOptions = {
          module,
          moduleResolution,
          strict: true,
          target: 'es2022',
          lib: ['es2022'],
          types: [],
          noEmit: true,
        };
        fromTarball.write({
          'tsconfig.json': { compilerOptions, files },
          ...Object.fromEntries(files.map((file) => [file, source])),
        });
        assertCode(await fromTarball.node([join(installed(compiler), 'node_modules/typescript/bin/tsc')]), 0);
      });
    }
  }
});
