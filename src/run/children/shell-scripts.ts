import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { withRealFs } from '../../base/runtime/real-fs.js';
import { workingDirectory } from '../../base/runtime/root.js';
import type { Launch } from '../../core/hooks/spawning.js';

const MAX_LOOK_UPS = 100;
const MAX_SCRIPT_BYTES = 2 ** 17;
const WORD = /[^\s'"`;&|()<>=]+/g;
/** Node runs these, and then watches what they start. */
const JAVASCRIPT_FILE = /\.[cm]?[jt]sx?$/;
/** The scripts that a word stands for without naming them. */
const IMPLIED = new Map([
  ['make', ['GNUmakefile', 'makefile', 'Makefile']],
  ['just', ['justfile']],
  ['--run', ['package.json']],
]);

/**
 * What a launch is going to do out of tswarn's sight, as far as that can be read: its command line, and the scripts that
 * this names, directly or through each other. It only decides how to pass the watch on. A Node that is missed for it
 * runs unwatched, and what it prints is still counted.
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
    // Files such as those of /proc have no size, and reading one may take something from its next reader.
    if (!stats?.isFile() || stats.size === 0 || stats.size > MAX_SCRIPT_BYTES) return undefined;
    const text = readFileSync(path, 'utf8');
    return text.includes('\0') || /^#!.*\bnode\b/.test(text) ? undefined : text;
  } catch {
    // Most words are no file, and some are no valid path.
    return undefined;
  }
}
