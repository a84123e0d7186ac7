import { type Frame, packageOfFile } from './frames.js';
import { toPath } from './paths.js';
import type { Origin } from './place.js';

/** Packages that stand between a `require` and the module it loads. */
const LOADERS = new Set(['jest-runtime', 'tsx', 'ts-node', 'pirates', 'require-in-the-middle', 'vitest', 'vite']);

/** The `stacklevel`th frame of user code. */
export function findSite(frames: readonly Frame[], stacklevel: number): Frame | undefined {
  let remaining = stacklevel;
  let isInRequire = false;
  for (const frame of frames) {
    if (frame.role === 'require') isInRequire = true;
    if (frame.role !== 'user' || (isInRequire && isLoader(frame))) continue;
    if (--remaining === 0) return frame;
  }
  return undefined;
}

interface Evidence {
  /** The stack, after any `ctor`. */
  readonly frames: readonly Frame[];
  /** The top of the stack, before any `ctor`. */
  readonly top: readonly Frame[];
  readonly stacklevel: number;
  readonly code: string | undefined;
  /** The file that made the `util.deprecate` or depd wrapper. */
  readonly maker: string | undefined;
}

/** The site, the raiser and the blame. `isFinal` is false when a deeper stack could give a better answer. */
export function findOrigin({ frames, top, stacklevel, code, maker }: Evidence): Origin & { isFinal: boolean } {
  const site = findSite(frames, stacklevel);
  const emitter = top.find((frame) => frame.role !== 'helper');
  const isByNode = maker === undefined && (emitter?.role !== 'user' || /^DEP\d{4}$/.test(code ?? ''));
  const makerFile = maker && toPath(maker);
  const makerPackage = makerFile && packageOfFile(makerFile);

  // A package that warns objects to its caller. Node objects to the site itself.
  const objector = isByNode ? undefined : maker === undefined ? emitter?.package : makerPackage;
  const blame =
    site === undefined || objector === undefined || site.package !== objector
      ? site
      : frames
          .slice(frames.indexOf(site))
          .find((frame) => frame.role === 'user' && frame.package !== objector && !isLoader(frame));

  return {
    site,
    blame: blame ?? site,
    package: maker === undefined ? site?.package : makerPackage,
    packageFile: makerFile ?? site?.filename,
    onceBy: onceBy(top, maker, isByNode && code !== undefined),
    isFinal: blame !== undefined,
  };
}

function onceBy(top: readonly Frame[], maker: string | undefined, isNodeCode: boolean): Origin['onceBy'] {
  const helper = top.find((frame) => frame.role !== 'helper' || frame.package !== undefined)?.package;
  if (helper === 'process-warning' || helper === 'depd') return helper;
  if (maker !== undefined) return 'util.deprecate';
  return isNodeCode ? 'Node' : undefined;
}

function isLoader(frame: Frame): boolean {
  return frame.package !== undefined && LOADERS.has(frame.package);
}
