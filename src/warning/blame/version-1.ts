// The blame that version 1 baselines were written with, and that rules were written against. It must never change.

import { packageOf, toPath } from '../../packages/paths.js';
import { projectRoot } from '../../runtime/root.js';
import type { Place } from '../place.js';
import type { Location } from '../stack/stack-text.js';

export interface Version1Frame extends Place {
  readonly role: 'user' | 'node' | 'require' | 'helper';
}

export interface Version1Origin {
  readonly site: Place | undefined;
  readonly blame: Place | undefined;
  readonly package: string | undefined;
}

const LOADERS = new Set(['jest-runtime', 'tsx', 'ts-node', 'pirates', 'require-in-the-middle', 'vitest', 'vite']);

export function version1Frame(
  { name, line, column }: Location,
  script: string,
  helpers: ReadonlySet<string>,
): Version1Frame {
  const filename = toPath(name);
  const holder = packageOf(filename, projectRoot()) ?? packageOf(script, projectRoot());
  return { role: helpers.has(holder ?? '') ? 'helper' : 'user', filename, lineno: line, column, package: holder };
}

/** `isFinal` is false when a deeper stack could give another answer. */
export function version1Origin(
  frames: readonly Version1Frame[],
  top: readonly Version1Frame[],
  { stacklevel, code, maker }: { stacklevel: number; code: string | undefined; maker: string | undefined },
): Version1Origin & { isFinal: boolean } {
  const site = version1Site(frames, stacklevel);
  const emitter = top.find((frame) => frame.role !== 'helper');
  const isByNode = maker === undefined && (emitter?.role !== 'user' || /^DEP\d{4}$/.test(code ?? ''));
  const makerPackage = maker && packageOf(toPath(maker), projectRoot());
  const objector = isByNode ? undefined : maker === undefined ? emitter?.package : makerPackage;
  const isOutside = (frame: Version1Frame): boolean =>
    frame.role === 'user' && frame.package !== objector && !isLoader(frame);
  const blame =
    site === undefined || objector === undefined || site.package !== objector
      ? site
      : frames.slice(frames.indexOf(site)).find(isOutside);
  return {
    site,
    blame: blame ?? site,
    package: maker === undefined ? site?.package : makerPackage,
    isFinal: blame !== undefined,
  };
}

function version1Site(frames: readonly Version1Frame[], stacklevel: number): Version1Frame | undefined {
  let remaining = stacklevel;
  let isInRequire = false;
  for (const frame of frames) {
    if (frame.role === 'require') isInRequire = true;
    if (frame.role !== 'user' || (isInRequire && isLoader(frame))) continue;
    if (--remaining === 0) return frame;
  }
  return undefined;
}

function isLoader(frame: Version1Frame): boolean {
  return LOADERS.has(frame.package ?? '');
}
