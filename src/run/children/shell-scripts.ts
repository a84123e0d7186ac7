import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { workingDirectory } from '../../base/runtime/root.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import type { Launch } from '../../core/hooks/spawning.js';

const MAX_LOOK_UPS = 100;
const MAX_SCRIPT_BYTES = 2 ** 17;
const WORD = /[^\s'"`;&|()<>=]+/g;
/** JavaScript files are not read, because Node runs them and tswarn's hooks see what they start. */
const JAVASCRIPT_FILE = /\.[cm]?[jt]sx?$/;
/** Commands that run a script which the command line does not name. */
const IMPLIED = new Map([
  ['make', ['GNUmakefile', 'makefile', 'Makefile']],
  ['just', ['justfile']],
  ['--run', ['package.json']],
]);

/**
 * Returns a command line together with the text of the shell scripts that it names, directly or indirectly. This is a
 * heuristic, and only decides how to pass on the preload. If it misses a Node process, that runs unwatched, and the
 * warnings that it prints are still counted.
 */
export function readShellScripts({ file, args, cwd = '.' }: Launch): string {
  const folder = resolve(workingDirectory(), cwd);
  const texts = [[file, ...args].join(' ')];
  const paths = new Set<string>();
  const lookUp = (words: readonly string[], scriptFolder?: string): void => {
    for (const name of words.flatMap((word) => IMPLIED.get(word) ?? word)) {
      if (paths.size >= MAX_LOOK_UPS || JAVASCRIPT_FILE.test(name)) continue;
      paths.add(resolve(folder, name));
      // As in "$(dirname "$0")/other.sh".
      if (scriptFolder !== undefined) paths.add(resolve(scriptFolder, basename(name)));
    }
  };
  lookUp([file, ...args, ...(texts[0]?.match(WORD) ?? [])]);
  withRealFs(() => {
    for (const path of paths) {
      const text = readScript(path);
      if (text === undefined) continue;
      texts.push(text);
      lookUp(text.match(WORD)?.filter((word) => /\w[./]\w|\/\w/.test(word) || IMPLIED.has(word)) ?? [], dirname(path));
    }
  });
  return texts.join('\n');
}

function readScript(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    // Skip files of size 0, such as those in /proc, because reading one may consume its data.
    if (!stats?.isFile() || stats.size === 0 || stats.size > MAX_SCRIPT_BYTES) return undefined;
    const text = readFileSync(path, 'utf8');
    return text.includes('\0') || /^#!.*\bnode\b/.test(text) ? undefined : text;
  } catch {
    // Most words are not files, and some are not valid paths.
    return undefined;
  }
}
