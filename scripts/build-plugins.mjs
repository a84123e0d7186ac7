// The esbuild plugins of scripts/build.mjs.

/** A `require` of one of these is the loading of another bundle, which lies beside this one. */
export const separateFiles = {
  name: 'separate-files',
  setup({ onResolve }) {
    onResolve(
      { filter: /^\..*\/(core|set-up|run|register|member|older-copy|jsonc|lexer|semver|yaml)\.js$/ },
      ({ path, kind, importer }) =>
        kind === 'require-call' && importer.endsWith('.ts')
          ? { path: `.${path.slice(path.lastIndexOf('/'))}`, external: true }
          : undefined,
    );
  },
};

/**
 * Takes each name that is imported from a built-in module from `process.getBuiltinModule`, once, as the bundle loads.
 * So the same code runs as CommonJS and as an ES module, and starts neither's loader.
 */
export const builtInsFromProcess = {
  name: 'built-ins-from-process',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'built-in' } : undefined,
    );
    onResolve({ filter: /^take$/, namespace: 'built-in' }, ({ path }) => ({ path, namespace: 'built-in' }));
    onLoad({ filter: /^take$/, namespace: 'built-in' }, () => ({
      contents: 'export const take = (from, name) => process.getBuiltinModule(from)[name];',
    }));
    onLoad({ filter: /^node:/, namespace: 'built-in' }, ({ path }) => {
      // Marked as pure, so that those which nothing imports are left out.
      const exportOf = (name) => `export const ${name} = /* @__PURE__ */ take('${path}', '${name}');`;
      const names = Object.keys(process.getBuiltinModule(path));
      return { contents: ["import { take } from 'take';", ...names.map(exportOf)].join('\n') };
    });
  },
};
