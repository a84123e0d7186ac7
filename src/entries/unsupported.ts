// biome-ignore-all lint/style/useNodejsImportProtocol: an old Node knows no such prefix
// What the other bundles load in place of themselves on a Node that is too old, or a Deno without permissions. It uses
// only what any Node with `NODE_OPTIONS=--conditions` has.

import { type Key, keysWhere, SETTINGS } from '../settings/definitions.js';
import type { RunTerms } from '../settings/inherited.js';
import { isSwitchedOn } from '../settings/value-types.js';

const fs: typeof import('node:fs') = require('fs');
const path: typeof import('node:path') = require('path');

const isDeno = 'Deno' in globalThis;
const PROBLEM = isDeno
  ? 'Deno has not let tswarn read files and variables'
  : `Node ${process.version} is too old for tswarn`;
const REPAIR = isDeno ? 'Pass --allow-env and --allow-read.' : 'Use Node 20.19, or 22.3 and later.';
/** A gate's key or variable, or a rule whose action is `error` or short for it. */
const GATE_NAMES = keysWhere(({ gate }) => gate === 'warnings').flatMap((key) => [key, SETTINGS[key].variable]);
const ENFORCING = new RegExp(`${GATE_NAMES.join('|')}|(^|["',=\\n])\\s*e(r|rr|rro|rror)?\\s*(:|["',\\n]|$)`, 'i');

/** Stands in for the preload. The program runs on, and whoever counts on tswarn is told. */
export function runUnwatched(): void {
  const cause = `${PROBLEM}, so a process ran unwatched. ${REPAIR}`;
  if (!isDeno && tellRuns(cause)) return;
  process.stderr.write(`tswarn: ${cause}\n`);
  if (isDeno || isOn('allowIncomplete') || isOn('disable') || !seemsEnforcing()) return;
  process.on('exit', (code) => {
    process.exitCode = code || 1;
  });
}

/** Stands in for the command and the adapters, which have nothing to do but watch. */
export function refuse(): void {
  process.stderr.write(`tswarn: ${PROBLEM}. ${REPAIR}\n`);
  process.exit(2);
}

function isOn(key: Key): boolean {
  return isSwitchedOn(process.env[SETTINGS[key].variable]?.replace(/["']/g, ''));
}

function tellRuns(cause: string): boolean {
  try {
    const marker = /tswarn-run:(\S+)/.exec(process.env.NODE_OPTIONS ?? '')?.[1];
    const inherited = JSON.parse(process.env.TSWARN_INHERITED ?? '{}');
    const first: RunTerms | undefined = inherited.run ?? (marker && { folder: decodeURIComponent(marker) });
    for (let run = first; run; run = run.outer) {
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

/** The settings cannot be parsed here, so this errs towards yes. */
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
