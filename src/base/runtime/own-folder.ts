import { basename, dirname } from 'node:path';

/** The folder of tswarn's bundles. Undefined when this code has been bundled into something else, or is not built. */
export const OWN_FOLDER: string | undefined = findOwnFolder();

function findOwnFolder(): string | undefined {
  if (typeof __filename !== 'string') return undefined;
  const isOwn =
    basename(dirname(__filename)) === 'dist' && ['core.js', 'member.js', 'cli.js'].includes(basename(__filename));
  return isOwn && typeof module === 'object' && module.filename === __filename ? dirname(__filename) : undefined;
}
