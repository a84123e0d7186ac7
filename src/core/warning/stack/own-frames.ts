import { basename, resolve, sep } from 'node:path';
import { toPath } from '../../../base/packages/paths.js';
import { callSites } from '../../../base/runtime/call-sites.js';
import { lazy } from '../../../base/runtime/memoize.js';
import { landmarks } from '../../../base/runtime/own-code.js';
import { OWN_FOLDER } from '../../../base/runtime/own-folder.js';
import type { Location } from './stack-text.js';

interface Span {
  readonly file: string;
  readonly from: Location;
  readonly to: Location;
}

const ownSpan = lazy(findSpan);

/** Whether a frame, before any source map, is tswarn's own. */
export function isOwnFrame(location: Location): boolean {
  const file = toPath(location.name);
  if (OWN_FOLDER !== undefined) return file.startsWith(OWN_FOLDER + sep);
  const span = ownSpan();
  // Without a span, this code runs unbuilt, under a TypeScript loader.
  if (span === null)
    return (
      typeof __dirname === 'string' &&
      basename(__dirname) === 'stack' &&
      file.startsWith(resolve(__dirname, '..', '..', '..') + sep)
    );
  return file === span.file && !isBefore(location, span.from) && !isBefore(span.to, location);
}

function findSpan(): Span | null {
  const [from, to] = [landmarks.first, landmarks.last].map((landmark) => {
    let site: NodeJS.CallSite | undefined;
    landmark?.(function probe() {
      [site] = callSites(probe, 1);
    });
    return (
      site && { name: site.getFileName() ?? '', line: site.getLineNumber() ?? 0, column: site.getColumnNumber() ?? 0 }
    );
  });
  return from !== undefined && from.name === to?.name ? { file: toPath(from.name), from, to } : null;
}

function isBefore(a: Location, b: Location): boolean {
  return a.line < b.line || (a.line === b.line && a.column < b.column);
}
