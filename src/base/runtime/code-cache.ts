// Most of tswarn's start-up time is V8 compiling it. So the processes of a run share the compiled code, through files
// in the run's private directory. `module.enableCompileCache()` is not used, since it would affect the user's modules
// too.
//
// V8 rejects cached code from another version or other flags. But it compares only the source's length and has no
// checksum, so wrong bytes can crash the process. A cache file therefore holds:
//
// 1. One byte: 1 if the process had handled a warning, so that the code for that is compiled too.
// 2. The path of Node, the path of the chunk, and the chunk's whole source.
// 3. V8's data, twice. Comparing two copies is faster than loading a module that computes a checksum.

import { closeSync, constants, fstatSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { attempt, debug } from './debug.js';
import { OWN_FOLDER } from './own-code.js';
import { shared } from './shared-state.js';

/** Loads a chunk from dist/. In a run it uses the code cache, and otherwise it calls `requireChunk`. */
export function loadChunk<Exports>(name: string, requireChunk: () => Exports): Exports {
  const cache = shared.codeCache;
  if (cache === undefined || OWN_FOLDER === undefined) return requireChunk();
  const filename = join(OWN_FOLDER, name);
  const source = readFileSync(filename);
  const path = join(cache.folder, `${name}-${process.version}.cache`);
  const header = [Buffer.from(`${process.execPath}\0${filename}\0${source.length}\0`), source];
  const saved = attempt(`read ${path}`, () => readOwnFile(path));
  const cachedData = saved && dataIn(saved, header);

  // The build keeps the chunks in ASCII.
  const script = new Script(
    `(function (exports, require, module, __filename, __dirname) {${source.toString('latin1')}\n})`,
    {
      filename,
      cachedData,
    },
  );
  const isAccepted = cachedData !== undefined && !script.cachedDataRejected;
  debug(`compiled ${name} ${isAccepted ? 'from' : 'without'} the code cache`);
  // Never replace a cache file that this process rejected, or processes with different flags would keep overwriting it.
  cache.savers.push((hasWarned) => {
    if (saved === undefined || (isAccepted && hasWarned && saved[0] === 0))
      attempt(`write ${path}`, () => save(path, [Buffer.of(Number(hasWarned)), ...header], script.createCachedData()));
  });

  const chunk = Object.assign(Object.create(Object.getPrototypeOf(module)), {
    exports: {},
    // Without an id, Node resolves a relative path from the working directory.
    id: filename,
    filename,
    paths: module.paths,
  });
  // All chunks are in one directory, so they can share this `require`. Bundlers warn if `require` is used as a value.
  const requireHere = Reflect.get(module, 'require').bind(module);
  script.runInThisContext()(chunk.exports, requireHere, chunk, filename, OWN_FOLDER);
  return chunk.exports;
}

/**
 * Reads the file only if this user owns it. A process can outlive its run, and another user could recreate the
 * directory.
 */
function readOwnFile(path: string): Buffer | undefined {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(descriptor);
    return stats.isFile() && stats.uid === (process.geteuid?.() ?? stats.uid) ? readFileSync(descriptor) : undefined;
  } finally {
    closeSync(descriptor);
  }
}

/** Returns V8's data if the file is intact and was made from this source by this Node. */
function dataIn(file: Buffer, header: readonly Buffer[]): Buffer | undefined {
  let start = 1;
  for (const part of header) {
    if (!part.equals(file.subarray(start, start + part.length))) return undefined;
    start += part.length;
  }
  const middle = start + Math.floor((file.length - start) / 2);
  const data = file.subarray(start, middle);
  return data.length > 0 && data.equals(file.subarray(middle)) ? data : undefined;
}

/** The rename is atomic, so no other process sees half a file. */
function save(path: string, header: readonly Buffer[], data: Buffer): void {
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, Buffer.concat([...header, data, data]), { flag: 'wx', mode: 0o600 });
  renameSync(temporary, path);
}
