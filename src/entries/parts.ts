// The core has two more parts, which load when they are first needed. They share its state: see scripts/link-parts.mjs.

import { loadPastStubs } from '../base/runtime/late-load.js';
import { lazy } from '../base/runtime/memoize.js';
import { withRealBuiltIns } from '../base/runtime/real-built-ins.js';

/** Reads settings, and puts them into effect. */
export const setUpPart = lazy((): typeof import('./set-up.js') => loadPart(() => require('./set-up.js')));

/** Runs, gates, formats and the life cycle of tests. It builds on the other part. */
export const runPart = lazy((): typeof import('./run.js') => setUpPart() && loadPart(() => require('./run.js')));

function loadPart<Part>(load: () => Part): Part {
  return withRealBuiltIns(() => loadPastStubs(load));
}
