// Builds dist/: one CommonJS bundle per entry point, thin ES modules over them, and the type declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { builtInsFromProcess, oneCore } from './build-plugins.mjs';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const ADAPTERS = ['mocha', 'node-test', 'vitest', 'vitest-worker', 'jest', 'jest-preset', 'jest-setup', 'jest-round'];

const common = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  logLevel: 'warning',
  plugins: [oneCore, builtInsFromProcess],
};

rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  entryPoints: {
    index: 'src/entries/index.ts',
    core: 'src/entries/core.ts',
    cli: 'src/cli/main.ts',
    ...Object.fromEntries(ADAPTERS.map((name) => [name, `src/adapters/${name}.ts`])),
  },
});
await buildPreload();
chmodSync('dist/cli.js', 0o755);

const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin/tsc');
const emit = [
  '--noEmit',
  'false',
  '--declaration',
  '--emitDeclarationOnly',
  '--rootDir',
  '.',
  '--outDir',
  'dist/types',
];
execFileSync(process.execPath, [tsc, ...emit], { stdio: 'inherit' });

const TYPES = { index: 'entries/api', vitest: 'adapters/vitest', jest: 'adapters/jest' };
for (const [name, source] of Object.entries(TYPES)) {
  const names = Object.keys(require(`../dist/${name}.js`)).join(', ');
  write(`${name}.mjs`, `import entry from './${name}.js';\n\nexport const { ${names} } = entry;`);
  for (const ending of ['d.ts', 'd.mts']) write(`${name}.${ending}`, `export * from './types/src/${source}.js';`);
}
for (const name of ['register', 'mocha', 'node-test']) write(`${name}.d.ts`, 'export {};');
write('jest-preset.d.ts', 'declare const preset: object;\nexport = preset;');
write('register.d.mts', 'export {};');
write(
  'vitest-setup.mjs',
  "import * as vitest from 'vitest';\nimport worker from './vitest-worker.js';\n\nworker.setUpVitestFile(vitest);",
);
keepOnlyReachableTypes(Object.values(TYPES).map((source) => join('dist/types/src', `${source}.d.ts`)));

/** It is scanned and run at every start, so it is small, and each form stays clear of the other's loader. */
async function buildPreload() {
  const minify = { minifyWhitespace: true, minifySyntax: true, lineLimit: 120 };
  const preload = { ...common, ...minify, entryPoints: ['register.ts'] };
  const commonJsNames = [
    "const require = (name) => process.getBuiltinModule('node:module').createRequire(import.meta.url)(name);",
    'const [module, __filename] = [{}, import.meta.url];',
  ];
  await build(preload);
  await build({ ...preload, outExtension: { '.js': '.mjs' }, banner: { js: commonJsNames.join('\n') } });
}

function write(name, text) {
  writeFileSync(join('dist', name), `${text}\n`);
}

function keepOnlyReachableTypes(entries) {
  const reachable = new Set(entries);
  for (const file of reachable) {
    for (const [, target] of readFileSync(file, 'utf8').matchAll(/(?:from |import\()['"](\..*?)\.js['"]/g)) {
      reachable.add(join(dirname(file), `${target}.d.ts`));
    }
  }
  for (const name of readdirSync('dist/types', { recursive: true })) {
    if (name.endsWith('.d.ts') && !reachable.has(join('dist/types', name))) rmSync(join('dist/types', name));
  }
}
