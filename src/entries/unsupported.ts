// biome-ignore-all lint/style/useNodejsImportProtocol: an old Node does not know the `node:` prefix
// The fallback that the entry points load on a Node that is too old, or on Deno without permissions. It must run on
// every Node that has `--conditions`.

import { type Key, keysWhere, SETTINGS } from '../settings/definitions.js';
import type { RunTerms } from '../settings/inherited.js';
import { isSwitchedOn } from '../settings/value-types.js';

const fs: typeof import('node:fs') = require('fs');
const path: typeof import('node:path') = require('path');

const isDeno = 'Deno' in globalThis;
const PROBLEM = isDeno
  ? 'Deno has not let tswarn read files and variables'
  : `Node ${process.version} is too old for tswarn`;
const FIX = isDeno ? 'Pass --allow-env and --allow-read.' : 'Use Node 20.19, or 22.3 and later.';
/** The config keys and variables of the settings that fail a run for its warnings, such as `maxWarnings`. */
const GATE_NAMES = keysWhere(({ gate }) => gate === 'warnings').flatMap((key) => [key, SETTINGS[key].variable]);
/** Matches one of those names, or a filter rule with the action `error`, which may be abbreviated down to `e`. */
const ENFORCING = new RegExp(
  `${GATE_NAMES.join('|')}|(^|["',=\\n])[ \\t]*e(r|rr|rro|rror)?[ \\t\\r]*(:|["',\\n]|$)`,
  'i',
);

/** Replaces the preload. The program runs unwatched, and any run or gate that relies on tswarn fails. */
export function runUnwatched(): void {
  const cause = `${PROBLEM}, so a process ran unwatched. ${FIX}`;
  if (!isDeno && reportToRuns(cause)) return;
  process.stderr.write(`tswarn: ${cause}\n`);
  if (isDeno || isOn('allowIncomplete') || isOn('disable') || !seemsEnforcing()) return;
  process.on('exit', (code) => {
    process.exitCode = code || 1;
  });
}

/** Replaces the command and the adapters, which cannot work without watching. */
export function refuse(): void {
  process.stderr.write(`tswarn: ${PROBLEM}. ${FIX}\n`);
  process.exit(2);
}

function isOn(key: Key): boolean {
  return isSwitchedOn(process.env[SETTINGS[key].variable]?.replace(/["']/g, ''));
}

/** Tells each enclosing `tswarn run` that this process was not watched. Returns false if there is none to tell. */
function reportToRuns(cause: string): boolean {
  try {
    const marker = /tswarn-run:(\S+)/.exec(process.env.NODE_OPTIONS ?? '')?.[1];
    const inherited = JSON.parse(process.env.TSWARN_INHERITED ?? '{}');
    const first: RunTerms | undefined = inherited.run ?? (marker && { folder: decodeURIComponent(marker) });
    for (let run = first; run; run = run.outer) {
      // Each thread has one log, named by its process id and thread id.
      fs.appendFileSync(
        path.join(run.folder, `${process.pid}-0.jsonl`),
        `${JSON.stringify({ fact: 'incomplete', cause })}\n`,
      );
    }
    return Boolean(first);
  } catch {
    // The caller then prints the cause itself.
    return false;
  }
}

/** Whether the settings seem to have a gate or an `error` rule. They cannot be parsed here, so it errs towards true. */
function seemsEnforcing(): boolean {
  const variables = Object.keys(process.env).filter((name) => name.startsWith('TSWARN_') && process.env[name]);
  const texts = [...variables.map((name) => `${name}=${process.env[name]}`), ...process.execArgv];
  for (let folder = process.cwd(), last = ''; folder !== last; last = folder, folder = path.dirname(folder)) {
    for (const name of ['tswarn.toml', 'tswarn.json', 'package.json']) {
      const text = fs.existsSync(path.join(folder, name)) ? fs.readFileSync(path.join(folder, name), 'utf8') : '';
      texts.push(name === 'package.json' ? (/"tswarn"\s*:\s*\{.*/s.exec(text)?.[0] ?? '') : text);
    }
  }
  return texts.some((text) => ENFORCING.test(text));
}
