// Packages that only some set-ups need. Each set is installed on first use, at pinned versions, into a folder of its
// own in the temporary folder, where neither the project's node_modules nor another set can get in its way.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { dependencies } from '../../package.json';
import { installNode } from '../../scripts/install-node.mjs';
import { CLEAN_ENV, REPOSITORY } from './project';

const CACHE = path.join(fs.realpathSync.native(tmpdir()), 'setups-of-tswarn');

/** A folder whose node_modules has these packages and what tswarn depends on, to pass to a `Project` as its parent. */
export function installed(...specs) {
  const all = [...specs, ...Object.keys(dependencies).map((name) => `${name}@${versionInUse(name)}`)];
  const folder = path.join(CACHE, createHash('sha256').update(all.join()).digest('hex').slice(0, 12));
  if (fs.existsSync(folder)) return folder;

  fs.mkdirSync(CACHE, { recursive: true });
  const draft = fs.mkdtempSync(`${folder}-`);
  fs.writeFileSync(path.join(draft, 'package.json'), '{}');
  const flags = '--prefer-offline --no-audit --no-fund --ignore-scripts --legacy-peer-deps';
  execSync(`npm install ${flags} ${all.join(' ')}`, { cwd: draft, env: CLEAN_ENV, stdio: 'pipe' });
  try {
    fs.renameSync(draft, folder);
  } catch (error) {
    // Another test process has installed the same set meanwhile.
    if (!fs.existsSync(folder)) throw error;
    fs.rmSync(draft, { recursive: true });
  }
  return folder;
}

function versionInUse(name) {
  return JSON.parse(fs.readFileSync(path.join(REPOSITORY, 'node_modules', name, 'package.json'), 'utf8')).version;
}

/** A Node of this major or exact version. */
export function nodeBinary(version) {
  return installNode(String(version), CLEAN_ENV);
}
