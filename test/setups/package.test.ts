import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as api from '../../src/entries/api';
import { installed } from '../support/installs';
import {
  assertCode,
  assertOutcome,
  CLEAN_ENV,
  fixture,
  Project,
  printed,
  REPOSITORY,
  summaryOf,
  tool,
} from '../support/project';

const shell = (command, project) =>
  execSync(command, { cwd: project.root, env: CLEAN_ENV, encoding: 'utf8', stdio: 'pipe' });

/** A copy of what git would track, so that packing it does not rebuild the dist/ that other tests are using. */
function checkout() {
  const copy = new Project({}, { bare: true });
  const files = execSync('git ls-files --cached --others --exclude-standard', { cwd: REPOSITORY, encoding: 'utf8' });
  for (const file of files.trim().split('\n'))
    if (existsSync(join(REPOSITORY, file))) cpSync(join(REPOSITORY, file), copy.path(file));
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

  let tarball;
  let fromTarball;
  before(() => {
    const copy = checkout();
    tarball = copy.path(shell('npm pack --silent', copy).trim().split('\n').at(-1));
    fromTarball = install(tarball);
  });

  /** A project that has the package and these others, and nothing of the checkout's. */
  function beside(...specs) {
    const project = new Project({}, { bare: true, parent: installed(...specs) });
    cpSync(fromTarball.path('node_modules/tswarn'), project.path('node_modules/tswarn'), { recursive: true });
    return project;
  }

  it('installs from its tarball and runs', () => assertWorks(fromTarball));

  for (const [name, version] of [
    ['jest', '29.7.0'],
    ['vitest', '3.2.7'],
    ['mocha', '9.2.2'],
    ['jest', '26.0.0'],
  ]) {
    it(`does not block an install beside ${name} ${version}`, () => {
      const files = {
        'package.json': { devDependencies: { [name]: 'file:./runner' } },
        'runner/package.json': { name, version },
      };
      assert.match(
        shell(`npm install --dry-run --prefer-offline --no-audit -D "${tarball}"`, new Project(files, { bare: true })),
        /add tswarn/,
      );
    });
  }

  for (const [title, spec, script, lockFile] of [
    ["Yarn Plug'n'Play", '@yarnpkg/cli-dist@4.18.1', '@yarnpkg/cli-dist/bin/yarn.js', { 'yarn.lock': '' }],
    ['pnpm', 'pnpm@10.18.0', 'pnpm/bin/pnpm.cjs', {}],
  ]) {
    describe(`under ${title}`, () => {
      let run;
      before(async () => {
        const parent = installed(spec);
        const project = Project.from('package/managed', lockFile, { bare: true, parent });
        cpSync(tarball, project.path('tswarn.tgz'));
        const env = {
          YARN_NPM_REGISTRY_SERVER: shell('npm config get registry', project).trim(),
          YARN_GLOBAL_FOLDER: project.path('.global'),
          YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
          YARN_ENABLE_TELEMETRY: '0',
          NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
        };
        const manager = (...args) => project.node([join(parent, 'node_modules', script), ...args], { env });
        assertCode(await manager('install'), 0);
        run = (name) => manager('run', name);
      });

      it('sums up with the package and the line', async () =>
        assertOutcome(await run('summary'), 0, /app\.js:2: .*retired@2\.0\.0/));
      it('finds the way to a package through the manifests', async () =>
        assertOutcome(await run('late'), 0, /via retired > inner/));
      it('watches a script that sets NODE_OPTIONS', async () =>
        assertOutcome(await run('gate'), 1, /maxWarnings allows 0/));
      it('takes rules on the specifier', async () => assertOutcome(await run('query'), 1, /retired is retired/));
    });
  }

  for (const [runner, specs, start, types = []] of [
    ['Vitest 3', ['vitest@3.2.7'], "import 'tswarn/vitest'; import { expect } from 'vitest';"],
    ['Vitest 4', ['vitest@4.1.12'], "import 'tswarn/vitest'; import { expect } from 'vitest';"],
    ['Vitest 5', ['vitest@5.1.2', 'vite@8.4.4'], "import 'tswarn/vitest'; import { expect } from 'vitest';"],
    [
      "Vitest 5, beside a project's own matchers",
      ['vitest@5.1.2', 'vite@8.4.4'],
      "import 'tswarn/vitest'; import { expect } from 'vitest'; declare module 'vitest' { interface Matchers<R, T> { toBeFoo(): R } } expect(1).toBeFoo();",
    ],
    ['@jest/globals 29', ['@jest/globals@29.7.0'], "import 'tswarn/jest'; import { expect } from '@jest/globals';"],
    ['@jest/globals 30', ['@jest/globals@30.5.2'], "import 'tswarn/jest'; import { expect } from '@jest/globals';"],
    ['@types/jest', ['@types/jest@30.0.0'], '', ['jest', 'tswarn/jest']],
  ]) {
    it(`has the types of toWarn for ${runner}`, async () => {
      const project = beside(...specs);
      project.write({
        'a.mts': start + readFileSync(fixture('types/matcher.ts'), 'utf8'),
        'tsconfig.json': {
          compilerOptions: { strict: true, noEmit: true, module: 'nodenext', skipLibCheck: true, types },
        },
      });
      assertCode(await project.node([tool('typescript', 'bin/tsc')]), 0);
    });
  }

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
      it(`has types that ${compiler} compiles under ${moduleResolution}, without esnext.disposable, @types/node or a runner`, async () => {
        const source = readFileSync(fixture('types/usage.ts'), 'utf8');
        const compilerOptions = {
          module,
          moduleResolution,
          strict: true,
          target: 'es2022',
          lib: ['es2022'],
          types: [],
          declaration: true,
          exactOptionalPropertyTypes: true,
          outDir: 'out',
        };
        const project = beside(compiler);
        project.write({
          'tsconfig.json': { compilerOptions, files },
          ...Object.fromEntries(files.map((file) => [file, source])),
        });
        assertCode(await project.node([join(installed(compiler), 'node_modules/typescript/bin/tsc')]), 0);
      });
    }
  }
});
