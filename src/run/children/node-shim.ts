// A shell script can replace NODE_OPTIONS or turn on the permission model, and no hook sees that. But it finds Node
// through PATH. So for such scripts, tswarn puts a shell script named `node` first on PATH. This shim sees Node's real
// arguments, adds the suitable preload flags, and then executes the real Node.

import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { splitNodeOptions } from '../../base/runtime/node-flags.js';
import { exists } from '../../base/runtime/root.js';
import { posixQuote } from '../../base/text/escape.js';
import { INHERITED_VARIABLE, type RunTerms, runChain, runMarker } from '../../settings/inherited.js';
import { cautiousWatchFlags, PERMISSION_FLAGS, watchFlags } from './watch-flags.js';

const FOLDER_NAME = 'tswarn-shim';

/**
 * Whether these scripts may change how Node starts. Scripts that look up Node's path get no shim, since they would find
 * it.
 */
export function needsShim(scripts: string): boolean {
  const mayChangeStart = /NODE_OPTIONS|--env-file/.test(scripts) || mentionsPermissionFlag(scripts);
  return mayChangeStart && !/(\$\(|`)\s*(command -v|which|type -\w+) +node\b/.test(scripts);
}

export function mentionsPermissionFlag(scripts: string): boolean {
  return scripts.includes('permission') && scripts.split(/[^\w-]+/).some((word) => PERMISSION_FLAGS.includes(word));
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
  const [plain, cautious] = [watchFlags(run), cautiousWatchFlags(run)];
  // Prefer bash, because dash drops variables with names such as INPUT_MY-KEY. With -p, bash reads no start-up file.
  // The second loop finds Node's own flags, as `leadingFlags` does.
  const script = `#!${exists('/bin/bash') ? '/bin/bash -p' : '/bin/sh'}
tswarn_rest=$PATH: tswarn_path=
while [ -n "$tswarn_rest" ]; do
  tswarn_folder=\${tswarn_rest%%:*} tswarn_rest=\${tswarn_rest#*:}
  [ "$tswarn_folder/node" -ef "$0" ] || tswarn_path=$tswarn_path:$tswarn_folder
done
PATH=\${tswarn_path#:}
tswarn_own=$NODE_OPTIONS tswarn_may_be_value=
for tswarn_word; do
  case $tswarn_word in
    - | --) break ;;
    -*=*) tswarn_may_be_value= ;;
    -*) tswarn_may_be_value=1 tswarn_own="$tswarn_own $tswarn_word" ;;
    *) [ -n "$tswarn_may_be_value" ] || break; tswarn_may_be_value= ;;
  esac
done
case " $tswarn_own " in
  ${PERMISSION_FLAGS.map((flag) => `*' ${flag} '*`).join(' | ')}) ${reportSandbox(run)}${useFlags(cautious, plain)} ;;
  *) ${useFlags(plain, cautious)} ;;
esac
exec node "$@"
`;
  writeFileSync(join(shimFolder(run), 'node'), script, { mode: 0o700 });
}

/** Returns shell code that writes the "ended" note, so that the run is incomplete unless this process registers. */
function reportSandbox(run: RunTerms): string {
  const note = '{"fact":"ended","pid":%s,"command":"node %.100s","isSandboxedNode":true}\\n';
  return `
    case $* in *[\\"\\\\[:cntrl:]]*) tswarn_words= ;; *) tswarn_words=$* ;; esac
    case $TSWARN_DISABLE in
      '' | 0 | false | no | off) for tswarn_folder in ${runChain(run)
        .map(({ folder }) => posixQuote(folder))
        .join(' ')}; do
        [ -z "$${INHERITED_VARIABLE}" ] || printf '${note}' $$ "$tswarn_words" 2> /dev/null >> "$tswarn_folder/$$-0.jsonl"
      done ;;
    esac`;
}

/**
 * Returns shell code that puts `flags` into NODE_OPTIONS in place of `other`. With `--env-file` it passes them as
 * arguments, because Node ignores an env file's NODE_OPTIONS if the variable is already set.
 */
function useFlags(flags: string, other: string): string {
  return `
    tswarn_flags=${posixQuote(flags)} tswarn_other=${posixQuote(other)}
    case $NODE_OPTIONS in
      *"$tswarn_other"*) NODE_OPTIONS=\${NODE_OPTIONS%%"$tswarn_other"*}$tswarn_flags\${NODE_OPTIONS#*"$tswarn_other"} ;;
      *${runMarker()}*) ;;
      *) [ -z "$${INHERITED_VARIABLE}" ] || export NODE_OPTIONS="$tswarn_flags\${NODE_OPTIONS:+ $NODE_OPTIONS}" ;;
    esac
    [ "$NODE_OPTIONS" != "$tswarn_flags" ] || case " $*" in
      *' --env-file'*) unset NODE_OPTIONS; set -- ${splitNodeOptions(flags).map(posixQuote).join(' ')} "$@" ;;
    esac`;
}
