import * as globals from './globals.js';
import { withRealFs } from './real-fs.js';
import { liftStubs, whileLifted } from './stubs.js';

/** Loads more of tswarn, or a library, once the program is running. That code finds the globals as this bundle did. */
export function loadPastStubs<Exported>(load: () => Exported): Exported {
  return whileLifted(liftStubs(globalThis, globals), () => withRealFs(load));
}
