// Wine 10 with conda-forge's Windows build of Node, in a Debian 13 of its own in the temporary folder. Older Wines let
// npm's `.cmd` shims pass without running, so that of the machine is no use.
import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SYSTEM = join(tmpdir(), 'wine-of-tswarn');
/** This folder is the drive D:. */
export const DRIVE = join(SYSTEM, 'drive');

const works = (program, ...args) => spawnSync(program, args).status === 0;

/** Why Wine cannot be set up on this machine, if it cannot. */
export function obstacle() {
  if (process.platform !== 'linux' || process.arch !== 'x64') return 'it needs Linux on x64';
  if (!works('unshare', '--mount', 'mount', '--types', 'proc', 'proc', '/proc')) return 'it needs root, to mount';
  if (!works('micromamba', '--version')) return 'it needs micromamba, for the Windows build of Node';
  return works('which', 'debootstrap') || works('which', 'apt-get') ? undefined : 'it needs debootstrap';
}

/** It takes a few minutes and about 3 GB, once. */
export function setUpWine(majors) {
  const run = (program, ...args) =>
    execFileSync(program, args, { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }, maxBuffer: 2 ** 28 });
  const install = (names) =>
    `apt-get update && apt-get install --yes --no-install-recommends -o Dpkg::Options::=--force-unsafe-io ${names}`;
  once('system', () => {
    if (!works('which', 'debootstrap')) run('sh', '-c', install('debootstrap'));
    rmSync(SYSTEM, { recursive: true, force: true });
    run('debootstrap', '--variant=minbase', 'trixie', SYSTEM);
    run('chroot', SYSTEM, 'sh', '-c', install('wine wine64'));
    mkdirSync(DRIVE);
    const { status, output } = inSystem('/', {}, 'sh', '-c', 'wine wineboot --init && wineserver --wait');
    if (status !== 0) throw new Error(`Wine did not start:\n${output}`);
    symlinkSync('/drive', join(SYSTEM, 'prefix/dosdevices/d:'));
  });
  for (const major of majors) {
    const flags = [
      '--yes',
      '--root-prefix',
      join(SYSTEM, 'conda'),
      '--override-channels',
      '--channel',
      'conda-forge',
      '--platform',
      'win-64',
    ];
    once(`node-${major}`, () =>
      run('micromamba', 'create', ...flags, '--prefix', join(DRIVE, `node${major}`), `nodejs=${major}`),
    );
  }
}

/** Runs a Windows program in a folder of the drive, with this Node on `PATH`. */
export function underWine(folder, major, variables, ...command) {
  return inSystem(`/drive/${folder}`, { WINEPATH: `D:\\node${major}`, ...variables }, 'wine', ...command);
}

function once(name, action) {
  if (existsSync(join(SYSTEM, `${name}.done`))) return;
  console.log(`Setting up for Wine: ${name}`);
  action();
  writeFileSync(join(SYSTEM, `${name}.done`), '');
}

/** The mounts last only for the call. The output goes through a file, since a Windows program cannot open a Unix pipe. */
function inSystem(folder, variables, ...command) {
  const wine = { WINEPREFIX: '/prefix', WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' };
  const env = {
    HOME: '/root',
    PATH: '/usr/bin:/bin',
    LANG: 'C.UTF-8',
    XDG_RUNTIME_DIR: '/root',
    ...wine,
    ...variables,
  };
  const enter = 'mount --types proc proc "$0/proc" && mount --rbind /dev "$0/dev" && exec chroot "$0" "$@"';
  const inside = [
    'env',
    '--ignore-environment',
    `--chdir=${folder}`,
    ...Object.entries(env).map((pair) => pair.join('=')),
  ];
  const log = join(SYSTEM, `output-${process.pid}.log`);
  const descriptor = openSync(log, 'a');
  const { status } = spawnSync('unshare', ['--mount', 'sh', '-c', enter, SYSTEM, ...inside, ...command], {
    stdio: ['ignore', descriptor, descriptor],
  });
  closeSync(descriptor);
  const output = readFileSync(log, 'utf8').replaceAll('\r', '');
  rmSync(log);
  return { status, output };
}
