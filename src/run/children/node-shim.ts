// A shell script can replace NODE_OPTIONS where no hook sees it. But it finds Node through PATH, so for such a script a
// file named `node` comes first there, which puts the preload back and then becomes the real Node.

import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { splitNodeOptions } from '../../runtime/node-flags.js';
import { exists } from '../../runtime/root.js';
import { INHERITED_VARIABLE, type RunTerms, runMarker } from '../../settings/inherited.js';
import { posixQuote } from '../../text/shell.js';
import { cautiousWatchFlags, watchFlags } from './watch-flags.js';

const FOLDER_NAME = 'tswarn-shim';

/** Whether these scripts may lose the preload, and would not mistake the shim for the file of the real Node. */
export function needsShim(scripts: string): boolean {
  return /NODE_OPTIONS|--env-file/.test(scripts) && !/(\$\(|`)\s*(command -v|which|type -\w+) +node\b/.test(scripts);
}

export function shimFolder({ folder }: RunTerms): string {
  return join(folder, FOLDER_NAME);
}

export function withoutShims(path: string): string {
  return path
    .split(delimiter)
    .filter((folder) => basename(folder) !== FOLDER_NAME)
    .join(delimiter);
}

export function writeNodeShim(run: RunTerms): void {
  if (process.platform === 'win32' || exists(shimFolder(run))) return;
  mkdirSync(shimFolder(run));
  // dash drops variables with names such as INPUT_MY-KEY. With -p, bash reads no start-up file.
  const script = `#!${exists('/bin/bash') ? '/bin/bash -p' : '/bin/sh'}
tswarn_rest=$PATH: tswarn_path=
while [ -n "$tswarn_rest" ]; do
  tswarn_folder=\${tswarn_rest%%:*} tswarn_rest=\${tswarn_rest#*:}
  [ "$tswarn_folder/node" -ef "$0" ] || tswarn_path=$tswarn_path:$tswarn_folder
done
PATH=\${tswarn_path#:}
case "$* $NODE_OPTIONS" in
  *--permission* | *--experimental-permission*) ${addFlags(cautiousWatchFlags(run))} ;;
  *) ${addFlags(watchFlags(run))} ;;
esac
exec node "$@"
`;
  writeFileSync(join(shimFolder(run), 'node'), script, { mode: 0o700 });
}

/** The last lines are for Node's rule that it takes NODE_OPTIONS from an env file only if the environment has none. */
function addFlags(flags: string): string {
  return `
    tswarn_flags=${posixQuote(flags)}
    case $NODE_OPTIONS in
      *${runMarker()}*) ;;
      *) [ -z "$${INHERITED_VARIABLE}" ] || export NODE_OPTIONS="$tswarn_flags\${NODE_OPTIONS:+ $NODE_OPTIONS}" ;;
    esac
    [ "$NODE_OPTIONS" != "$tswarn_flags" ] || case " $*" in
      *' --env-file'*) unset NODE_OPTIONS; set -- ${splitNodeOptions(flags).map(posixQuote).join(' ')} "$@" ;;
    esac`;
}
