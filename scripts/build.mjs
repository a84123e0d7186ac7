// Builds dist/: one CommonJS bundle per entry point, thin ES modules over them, and the type declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { builtInsFromProcess, separateFiles } from './build-plugins.mjs';
import { buildParts } from './link-parts.mjs';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Loaded by the user or a runner, on whatever Node that is. */
const FIRST_LOADED = {
  mocha: 'mocha/mocha',
  vitest: 'vitest/vitest',
  jest: 'jest/jest',
  'jest-preset': 'jest/preset',
};
const LOADED_LATER = {
  'vitest-worker': 'vitest/worker',
  'jest-setup': 'jest/setup',
  'jest-after-env': 'jest/after-env',
  'jest-round': 'jest/round',
};
/** A Node that is too old, or a Deno that would stop the program to ask for a permission. */
const IS_UNSUPPORTED =
  "(!globalThis.process.getBuiltinModule || typeof Deno === 'object' && ['env', 'read'].some((name) => Deno.permissions.querySync({ name }).state !== 'granted'))";

/** For what is scanned at every start. Names stay, so that a stack can be read. */
const MINIFIED = { minifyWhitespace: true, minifySyntax: true, lineLimit: 120 };

const common = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  logLevel: 'warning',
  // For scripts/coverage.mjs. The bundles themselves stay the same.
  sourcemap: process.argv.includes('--source-maps') && 'external',
  plugins: [separateFiles, builtInsFromProcess],
  inject: ['src/base/runtime/globals.ts'],
};
const adapters = (sources) =>
  Object.fromEntries(Object.entries(sources).map(([name, source]) => [name, `src/testing/adapters/${source}.ts`]));

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: {
      library: 'src/entries/index.ts',
      'older-copy': 'src/entries/older-copy.ts',
      'bundled-query': 'src/entries/bundled-query.ts',
      ...adapters(LOADED_LATER),
    },
  }),
  build({
    ...common,
    // An old Node has to parse the whole file before it can run the refusal.
    target: 'node14.21',
    entryPoints: { cli: 'src/command/main.ts', 'node-test': 'src/entries/node-test.ts', ...adapters(FIRST_LOADED) },
    banner: { js: `'use strict';\nif (${IS_UNSUPPORTED}) require('./unsupported.js').refuse();` },
  }),
  build({
    ...common,
    target: 'node12',
    entryPoints: ['src/upgrade/witness.ts'],
    banner: { js: `'use strict';\nif (${IS_UNSUPPORTED}) return;` },
  }),
  build({
    ...common,
    inject: [],
    target: 'node12',
    entryPoints: ['src/entries/unsupported.ts', 'src/entries/browser.ts'],
  }),
  buildLibrary('src/settings/jsonc.ts', 'jsonc-parser', 'LICENSE.md'),
  buildLibrary('src/base/packages/lexer.ts', 'js-tokens', 'LICENSE'),
  buildLibrary('src/upgrade/updates/semver.ts', 'semver', 'LICENSE'),
  buildLibrary('src/upgrade/updates/yaml.ts', 'yaml', 'LICENSE'),
  buildParts({ ...common, ...MINIFIED }),
  buildPreload(),
  build({ ...common, ...MINIFIED, entryPoints: ['src/entries/member.ts'] }),
]);
chmodSync('dist/cli.js', 0o755);
// One other character makes V8 hold and scan the whole file at two bytes each. esbuild escapes only those in strings.
for (const name of ['core.js', 'set-up.js', 'run.js', 'member.js', 'register.js']) {
  const line = readFileSync(join('dist', name), 'utf8')
    .split('\n')
    .find((text) => /\P{ASCII}/u.test(text));
  if (line !== undefined) throw new Error(`Escape what is not ASCII in this line of ${name}: ${line}`);
}
// The `browser` field of package.json maps library.js, since bundlers apply that only to a relative path.
write(
  'index.js',
  `module.exports = typeof process === 'object' && process && process.versions && ${IS_UNSUPPORTED} ? require('./browser.js') : require('./library.js');`,
);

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

const TYPES = { index: 'entries/api', vitest: 'testing/adapters/vitest/vitest', jest: 'testing/adapters/jest/jest' };
const MATCHER_TYPES = { vitest: 'testing/adapters/vitest/types', jest: 'testing/adapters/jest/types' };
for (const [name, source] of Object.entries(TYPES)) {
  const names = Object.keys(require(`../dist/${name}.js`)).join(', ');
  write(`${name}.mjs`, `import entry from './${name}.js';\n\nexport const { ${names} } = entry;`);
  const matcher = MATCHER_TYPES[name] ? `import './types/src/${MATCHER_TYPES[name]}.js';\n` : '';
  for (const ending of ['d.ts', 'd.mts'])
    write(`${name}.${ending}`, `${matcher}export * from './types/src/${source}.js';`);
}
for (const name of ['register', 'mocha', 'node-test']) write(`${name}.d.ts`, 'export {};');
write('jest-preset.d.ts', 'declare const preset: object;\nexport = preset;');
// For bundlers, which cannot follow the `require` that register.mjs makes for itself.
write('register-bundled.mjs', "import './register.js';");
// Only webpack keeps the query of a specifier.
write(
  'register-bundled-query.mjs',
  "import './register.js';\nimport bundled from './bundled-query.js';\n\nbundled.applyQuery(typeof __resourceQuery === 'string' ? __resourceQuery : import.meta.url);",
);
write('register.d.mts', 'export {};');
// As TypeScript, which Vitest always runs itself, and so again for each test file. Node would run them once.
write(
  'vitest-setup.mts',
  "import * as vitest from 'vitest';\nimport worker from './vitest-worker.js';\n\nworker.setUpVitestFile(vitest);",
);
write(
  'vitest-older-setup.mts',
  "import * as vitest from 'vitest';\nimport * as tools from 'vitest/suite';\nimport worker from './vitest-worker.js';\n\nworker.setUpOlderVitestFile(vitest, tools);",
);
keepOnlyReachableTypes(
  [...Object.values(TYPES), ...Object.values(MATCHER_TYPES)].map((source) => join('dist/types/src', `${source}.d.ts`)),
);

/** It is scanned and run at every start, so it is small, and each form stays clear of the other's loader. */
async function buildPreload() {
  const preload = { ...common, ...MINIFIED, target: 'node12', entryPoints: ['register.ts'] };
  // The parentheses tell V8 to compile the function at once, rather than scan it twice.
  const guard = (fallback) => `if (${IS_UNSUPPORTED}) ${fallback}; else (function () {`;
  const inModule = guard("import('./unsupported.js').then((old) => old.default.runUnwatched())");
  const footer = { js: '})();' };
  const commonJsNames = [
    'const { getBuiltinModule: builtIn } = globalThis.process;',
    "const require = (name) => builtIn('node:module').createRequire(import.meta.url)(name);",
    'const [module, __filename] = [{}, import.meta.url];',
  ];
  await build({ ...preload, banner: { js: guard("require('./unsupported.js').runUnwatched()") }, footer });
  await build({
    ...preload,
    outExtension: { '.js': '.mjs' },
    banner: { js: [...commonJsNames, inModule].join('\n') },
    footer,
  });
}

function buildLibrary(entry, name, licence) {
  const file = require.resolve
    .paths(name)
    .map((folder) => join(folder, name, licence))
    .find(existsSync);
  const banner = { js: `/*! ${name}\n${readFileSync(file, 'utf8')}*/` };
  return build({ ...common, packages: 'bundle', mainFields: ['module', 'main'], entryPoints: [entry], banner });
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
