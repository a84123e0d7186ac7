// The entry for `node --require tswarn/register`, which a run also uses for its processes. This file cannot be in the
// code cache, so it only sets that cache up, and leaves the rest to preload.js.
import { loadChunk } from '../base/runtime/code-cache.js';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { shared } from '../base/runtime/shared-state.js';
import { CANNOT_REPORT_EXIT_CODE, markIncomplete } from '../run/spool/completion-marker.js';
import { markedFolder, readInherited, runChain } from '../settings/inherited.js';

const { run } = readInherited();
const isPlainNode = !process.versions.bun && !process.versions.deno && process instanceof Object;
// Cached code has none of the counters that coverage needs.
if (typeof run?.folder === 'string' && isPlainNode && !process.env.NODE_V8_COVERAGE)
  shared.codeCache ??= { folder: run.folder, savers: [] };

loadPreload().preload();

/** Loads the preload. If that fails, this marks the run as incomplete, since the parent may ignore the exit code. */
function loadPreload(): typeof import('./preload.js') {
  try {
    return loadChunk('preload.js', () => require('./preload.js'));
  } catch (error) {
    const folders = run ? runChain(run).map((each) => each.folder) : [markedFolder(wordsAtLoad())];
    if (folders.filter((folder) => folder && !markIncomplete(folder, 'load', error)).length > 0)
      process.on('exit', () => Reflect.set(process, 'exitCode', CANNOT_REPORT_EXIT_CODE));
    throw error;
  }
}
