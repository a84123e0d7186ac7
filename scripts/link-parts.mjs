// Builds the core as three bundles that share one state. Each holds the source files that its entry reaches and no
// earlier part has. What it imports of an earlier part, it takes at load from `linked`, an export of the core.
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { build } from 'esbuild';

const PARTS = ['core', 'set-up', 'run'];
/** Each part has its own copy of these. One saves the globals as it loads, and the other's export replaces itself. */
const UNSHARED = ['src/base/runtime/globals.ts', 'src/base/runtime/call-sites.ts'];
const LANDMARKS = 'src/base/runtime/own-code.ts#landmarks';
const LINKED = "process[Symbol.for('tswarn')].core.linked";

export async function buildParts(options) {
  const owners = await findOwners(options);
  // The last part first, since each has to offer what those after it take. A link is `file#name`.
  const links = [];
  for (const part of PARTS.toReversed()) {
    const offered = links.filter((link) => owners.get(link.split('#')[0]) === part);
    const { outdir, ...rest } = options;
    await build({
      ...rest,
      outfile: `${outdir}/${part}.js`,
      stdin: { contents: entryOf(part, offered, links), resolveDir: '.' },
      banner: { js: "'use strict';\nvar firstLandmark = [(probe) => probe()];" },
      plugins: [takeFromEarlier(part, owners, links), ...options.plugins],
    });
  }
}

/** By source file, the first part that reaches it. */
async function findOwners(options) {
  const owners = new Map();
  for (const part of PARTS) {
    const { metafile } = await build({
      ...options,
      entryPoints: [`src/entries/${part}.ts`],
      write: false,
      metafile: true,
    });
    for (const file of Object.keys(metafile.inputs))
      if (!owners.has(file) && !UNSHARED.includes(file)) owners.set(file, part);
  }
  return owners;
}

function entryOf(part, offered, links) {
  const imports = offered.map(
    (link, index) => `import { ${link.split('#')[1]} as link${index} } from './${link.split('#')[0]}';`,
  );
  const offer = `{ ${offered.map((link, index) => `${links.indexOf(link)}: link${index}`).join(', ')} }`;
  return [
    `export * from './src/entries/${part}.ts';`,
    ...imports,
    `import { landmarks } from './${LANDMARKS.split('#')[0]}';`,
    part === 'core' ? `export const linked = ${offer};` : `Object.assign(${LINKED}, ${offer});`,
    'firstLandmark.push((probe) => probe());',
    'landmarks.push(firstLandmark);',
  ].join('\n');
}

/** Turns each import of an earlier part's file into a look-up, and adds it to the links. */
function takeFromEarlier(part, owners, links) {
  const setup = ({ onResolve, onLoad }) => {
    onResolve({ filter: /^\./ }, ({ path, importer, resolveDir, kind }) => {
      const file = relative('.', `${resolveDir}/${path}`).replaceAll('\\', '/').replace(/\.js$/, '.ts');
      if (kind !== 'import-statement' || (owners.get(file) ?? part) === part) return undefined;
      const names = importer === '<stdin>' ? ['landmarks'] : namesImported(importer, path);
      return { path: `${file}#${names}`, namespace: 'linked' };
    });
    onLoad({ filter: /./, namespace: 'linked' }, ({ path }) => {
      const [file, names] = path.split('#');
      const lines = names
        .split(',')
        .filter(Boolean)
        .map((name) => {
          // A function that replaces itself has to be called through its own module.
          if (readFileSync(file, 'utf8').includes(`export let ${name}`))
            throw new Error(`${file}#${name} cannot be linked.`);
          if (!links.includes(`${file}#${name}`)) links.push(`${file}#${name}`);
          return `export const ${name} = ${LINKED}[${links.indexOf(`${file}#${name}`)}];`;
        });
      return { contents: lines.join('\n') };
    });
  };
  return { name: 'take-from-earlier', setup };
}

function namesImported(importer, specifier) {
  const statements = [...readFileSync(importer, 'utf8').matchAll(/^(?:import|export) \{([^}]*)\} from '([^']*)';/gm)];
  return statements
    .filter(([, , from]) => from === specifier)
    .flatMap(([, names]) => names.split(',').map((name) => name.trim()))
    .filter((name) => name !== '' && !name.startsWith('type '));
}
