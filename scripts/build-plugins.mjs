// The Rolldown plugins of scripts/build.mjs. A test fails without any one of them.
import { basename } from 'node:path';

/** Leaves a `require()` of another source file in place: that file is a bundle of its own, beside this one in dist/. */
export const separateBundles = {
  name: 'separate-bundles',
  resolveId: {
    filter: { id: /^\./ },
    handler: (id, importer, { kind }) =>
      kind === 'require-call' && importer.endsWith('.ts') ? { id: `./${basename(id)}`, external: true } : undefined,
  },
};

/**
 * Reads each name that is imported from a built-in module once, as the bundle loads, so that a later stub does not
 * reach it. Through `process.getBuiltinModule`, the same code runs as CommonJS and as an ES module.
 */
export const builtInsFromProcess = {
  name: 'built-ins-from-process',
  resolveId: {
    filter: { id: /^(node:|built-in$)/ },
    handler: (id, _, { kind }) =>
      kind === 'import-statement' ? { id: `\0${id}`, moduleSideEffects: false } : undefined,
  },
  load: {
    filter: { id: /^.(node:|built-in$)/ },
    handler(virtualId) {
      const id = virtualId.slice(1);
      if (id === 'built-in') return 'export const builtIn = (id, name) => process.getBuiltinModule(id)[name];';
      // Marked as pure, so that those which nothing imports are left out.
      const exportOf = (name) => `export const ${name} = /* @__PURE__ */ builtIn('${id}', '${name}');`;
      const names = Object.keys(process.getBuiltinModule(id));
      return ["import { builtIn } from 'built-in';", ...names.map(exportOf)].join('\n');
    },
  },
};

export const SHARED_CORE = "process[Symbol.for('tswarn')].core";

/**
 * Has a chunk of the core import from the chunks that are running. A program may have emptied `require.cache` by the
 * time that it loads, and `require('./core.js')` would then start a second core.
 */
export const chunksFromSharedCore = {
  name: 'chunks-from-shared-core',
  renderChunk(_, { imports }, __, { magicString }) {
    if (imports.includes('core.js')) magicString.replace('require("./core.js")', SHARED_CORE);
    if (imports.includes('set-up.js')) magicString.replace('require("./set-up.js")', `${SHARED_CORE}.setUpChunk()`);
    return magicString;
  },
};
