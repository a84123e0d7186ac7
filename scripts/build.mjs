// Builds dist/: one CommonJS bundle per entry point, the core in three chunks, thin ES modules over them, and the type declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { builtInsFromProcess, chunksFromSharedCore, SHARED_CORE, separateBundles } from './build-plugins.mjs';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Loaded by the user or a runner, on whatever Node that is. */
const FIRST_LOADED = {
  'node-test': 'src/entries/node-test.ts',
  mocha: 'src/testing/adapters/mocha/mocha.ts',
  vitest: 'src/testing/adapters/vitest/vitest.ts',
  jest: 'src/testing/adapters/jest/jest.ts',
  'jest-preset': 'src/testing/adapters/jest/preset.ts',
};
const LOADED_LATER = {
  command: 'src/command/main.ts',
  library: 'src/entries/index.ts',
  'load-dependencies': 'src/upgrade/dependencies/load-all.ts',
  'older-copy': 'src/entries/older-copy.ts',
  'bundled-query': 'src/entries/bundled-query.ts',
  'vitest-worker': 'src/testing/adapters/vitest/worker.ts',
  'jest-setup': 'src/testing/adapters/jest/setup.ts',
  'jest-after-env': 'src/testing/adapters/jest/after-env.ts',
  'jest-round': 'src/testing/adapters/jest/round.ts',
};
/** The chunks of the core, in the order in which they load. Each holds the modules that no earlier one needs. */
const CORE_CHUNKS = ['core', 'set-up', 'run'];
/** A Node that is too old, or a Deno that would stop the program to ask for a permission. */
const IS_UNSUPPORTED =
  "(!globalThis.process.getBuiltinModule || typeof Deno === 'object' && ['env', 'read'].some((name) => Deno.permissions.querySync({ name }).state !== 'granted'))";
const REFUSE_IF_UNSUPPORTED = `if (${IS_UNSUPPORTED}) require('./unsupported.js').refuse();`;

const GLOBALS = resolve('src/base/runtime/globals.ts');
/** Points every use of a global that globals.ts exports to that file. */
const SAVED_GLOBALS = await savedGlobals();

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  buildCore(),
  buildPreload(),
  ...Object.entries(LOADED_LATER).map(([name, source]) => bundle({ [name]: source })),
  ...Object.entries(FIRST_LOADED).map(([name, source]) =>
    // An old Node has to parse the whole file before it can run the check.
    bundle({ [name]: source }, { target: 'node14.21', intro: REFUSE_IF_UNSUPPORTED }),
  ),
  bundle('src/upgrade/crash-reporter.ts', {
    target: 'node12',
    postBanner: `'use strict';\nif (${IS_UNSUPPORTED}) return;`,
  }),
  bundle('src/entries/no-config.ts', {
    target: 'node12',
    inject: {},
    postBanner: `if (!${IS_UNSUPPORTED}) {`,
    postFooter: '}',
  }),
  bundle('src/entries/unsupported.ts', { target: 'node12', inject: {} }),
  bundle('src/entries/browser.ts', { target: 'node12', inject: {} }),
  buildLibrary('src/settings/jsonc.ts', 'jsonc-parser', 'LICENSE.md'),
  buildLibrary('src/base/packages/lexer.ts', 'js-tokens', 'LICENSE'),
  buildLibrary('src/upgrade/updates/semver.ts', 'semver', 'LICENSE'),
  buildLibrary('src/upgrade/updates/yaml.ts', 'yaml', 'LICENSE'),
]);
// The check has a file of its own, because Rolldown cannot lower all of the command's syntax for an old Node.
write('cli.js', `#!/usr/bin/env node\n${REFUSE_IF_UNSUPPORTED}\nrequire('./command.js');`);
chmodSync('dist/cli.js', 0o755);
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
const APPLY_QUERY =
  "import './register.js';\nimport bundled from './bundled-query.js';\n\nbundled.applyQuery(typeof __resourceQuery === 'string' ? __resourceQuery : import.meta.url);";
write('register-bundled-query.mjs', APPLY_QUERY);
write('register-bundled-no-config.mjs', `import './no-config.js';\n${APPLY_QUERY}`);
write('register-no-config.js', "require('./no-config.js');\nrequire('./register.js');");
write('register.d.mts', 'export {};');
// As TypeScript, which Vitest always runs itself, and so again for each test file. Node would run them once.
// The .mjs copy is for a Vitest without Vite's module runner, which imports it under a new query each time.
for (const ending of ['mts', 'mjs']) {
  write(
    `vitest-setup.${ending}`,
    "import * as vitest from 'vitest';\nimport worker from './vitest-worker.js';\n\nworker.setUpVitestFile(vitest);",
  );
}
write(
  'vitest-older-setup.mts',
  "import * as vitest from 'vitest';\nimport * as tools from 'vitest/suite';\nimport worker from './vitest-worker.js';\n\nworker.setUpOlderVitestFile(vitest, tools);",
);
keepOnlyReachableTypes(
  [...Object.values(TYPES), ...Object.values(MATCHER_TYPES)].map((source) => join('dist/types/src', `${source}.d.ts`)),
);

/** Builds one CommonJS file, unless `codeSplitting` is set. Options that are not named here go to Rolldown's `output`. */
function bundle(input, { target = 'node20.19', inject = SAVED_GLOBALS, library, plugins = [], ...output } = {}) {
  return build({
    input,
    platform: 'node',
    external: (id, importer) => importer?.endsWith('.ts') && /^[@a-z][^:]*$/.test(id) && id !== library,
    resolve: { mainFields: ['module', 'main'] },
    transform: { target, inject },
    plugins: [separateBundles, builtInsFromProcess, ...plugins],
    treeshake: { manualPureFunctions: ['lazy', 'memoize'] },
    preserveEntrySignatures: 'allow-extension',
    experimental: { attachDebugInfo: 'none' },
    output: {
      dir: 'dist',
      format: 'cjs',
      strict: true,
      esModule: true,
      generatedCode: { symbols: false },
      comments: false,
      // Unlike `const`, it takes no check at each use.
      topLevelVar: true,
      minifyInternalExports: false,
      // Names and line breaks stay, since Node prints them for an uncaught error. One character outside ASCII would
      // make V8 hold and scan the whole file at two bytes for each.
      minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
      // For scripts/coverage.mjs.
      sourcemap: process.argv.includes('--source-maps') && 'hidden',
      ...output,
    },
  });
}

function buildCore() {
  const sourceOf = (name) => resolve(`src/entries/${name}.ts`);
  return bundle(CORE_CHUNKS.map(sourceOf), {
    plugins: [chunksFromSharedCore],
    codeSplitting: { groups: CORE_CHUNKS.map((name) => ({ name, test: (id) => id === sourceOf(name) })) },
    // See `markers` in src/base/runtime/own-code.ts. In an array, no minifier moves the first one to the end.
    postBanner: "'use strict';\nvar chunkMarkers = [(probe) => probe()];",
    postFooter: ({ name }) =>
      `chunkMarkers.push((probe) => probe());\n${name === 'core' ? 'exports' : SHARED_CORE}.markers.push(chunkMarkers);`,
  });
}

/** It is scanned and run at every start, so it is small, and each form stays clear of the other's loader. */
function buildPreload() {
  // The parentheses tell V8 to compile the function at once, rather than scan it twice.
  const guard = (fallback) => `if (${IS_UNSUPPORTED}) ${fallback}; else (function () {`;
  const commonJsNames = [
    'const { getBuiltinModule: builtIn } = globalThis.process;',
    "const require = (name) => builtIn('node:module').createRequire(import.meta.url)(name);",
    'const [module, __filename] = [{}, import.meta.url];',
  ];
  const asScript = guard("require('./unsupported.js').runUnwatched()");
  const asModule = [...commonJsNames, guard("import('./unsupported.js').then((old) => old.default.runUnwatched())")];
  const guarded = { target: 'node12', postFooter: '})();' };
  return Promise.all([
    bundle('src/entries/register.ts', { ...guarded, postBanner: asScript }),
    bundle('src/entries/preload.ts'),
    bundle('register.ts', { ...guarded, entryFileNames: 'register.mjs', postBanner: asModule.join('\n') }),
  ]);
}

async function savedGlobals() {
  const { output } = await build({ input: GLOBALS, platform: 'node', write: false });
  const names = output[0].exports.filter((name) => name !== 'global');
  return Object.fromEntries(names.map((name) => [name, [GLOBALS, name]]));
}

function buildLibrary(entry, name, licence) {
  const file = require.resolve
    .paths(name)
    .map((folder) => join(folder, name, licence))
    .find(existsSync);
  return bundle(entry, { library: name, postBanner: `/*! ${name}\n${readFileSync(file, 'utf8')}*/` });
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
