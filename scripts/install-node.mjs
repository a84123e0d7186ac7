// Other versions of Node for the tests: conda-forge's build through micromamba, or else the npm package of that Node.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CACHE = join(realpathSync.native(tmpdir()), 'nodes-of-tswarn');
const IS_WINDOWS = process.platform === 'win32';

/** The path of a Node of this major or exact version, which is installed on first use. */
export function installNode(version, env = process.env) {
  const folder = join(CACHE, version);
  if (!existsSync(folder)) {
    mkdirSync(CACHE, { recursive: true });
    const draft = mkdtempSync(`${folder}-`);
    const bin = fromConda(version, join(draft, 'conda'), env) ?? fromNpm(version, draft, env);
    try {
      // A conda environment cannot be moved, so a link marks it as complete.
      symlinkSync(bin, folder, 'junction');
    } catch (error) {
      // Another test process has installed the same version meanwhile.
      if (error.code !== 'EEXIST') throw error;
      rmSync(draft, { recursive: true });
    }
  }
  return join(realpathSync(folder), IS_WINDOWS ? 'node.exe' : 'node');
}

/** Undefined on a machine without micromamba, and for a version that conda-forge lacks. */
function fromConda(version, prefix, env) {
  const args = ['create', '--quiet', '--yes', '--prefix', prefix, '--override-channels', '--channel', 'conda-forge'];
  if (spawnSync('micromamba', [...args, `nodejs=${version}`], { env }).status !== 0) return undefined;
  return IS_WINDOWS ? prefix : join(prefix, 'bin');
}

function fromNpm(version, folder, env) {
  const darwin = process.arch === 'arm64' ? 'bin-darwin' : 'darwin';
  const name = `node-${{ win32: 'win', darwin }[process.platform] ?? process.platform}-${process.arch}`;
  writeFileSync(join(folder, 'package.json'), '{}');
  execSync(`npm install --no-audit --no-fund --ignore-scripts ${name}@${version}`, { cwd: folder, env, stdio: 'pipe' });
  return join(folder, 'node_modules', name, 'bin');
}
