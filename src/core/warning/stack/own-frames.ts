import { resolve, sep } from 'node:path';
import { toPath } from '../../../base/packages/paths.js';
import { callSites } from '../../../base/runtime/call-sites.js';
import { type Marker, markers, OWN_FOLDER } from '../../../base/runtime/own-code.js';
import type { Location } from './stack-text.js';

/**
 * When an application bundles tswarn, marker functions at the start and end of each chunk show where tswarn's code is.
 * These are their locations.
 */
const spans: Location[][] = [];

/** Whether a frame, before any source map, is tswarn's own. */
export function isOwnFrame(location: Location): boolean {
  const file = toPath(location.name);
  if (OWN_FOLDER !== undefined) return file.startsWith(OWN_FOLDER + sep);
  // Without markers, this code runs unbuilt, under a TypeScript loader.
  if (markers.length === 0) return file.startsWith(resolve(__dirname, '..', '..', '..') + sep);

  spans.push(...markers.slice(spans.length).map((pair) => pair.map(locationOf)));
  return spans.some(
    ([from, to]) => from && to && toPath(from.name) === file && !isBefore(location, from) && !isBefore(to, location),
  );
}

function locationOf(marker: Marker): Location {
  let site: NodeJS.CallSite | undefined;
  marker(function probe() {
    [site] = callSites(probe, 1);
  });
  return { name: site?.getFileName() ?? '', line: site?.getLineNumber() ?? 0, column: site?.getColumnNumber() ?? 0 };
}

function isBefore(a: Location, b: Location): boolean {
  return a.line < b.line || (a.line === b.line && a.column < b.column);
}
