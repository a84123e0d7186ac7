// Runs the tests of the command, runs, gates and adapters on the Windows build of Node, under Wine. Arguments go to mocha.
// With --if-possible, a machine that cannot run Wine gets a word on why, and no failure.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DRIVE, obstacle, setUpWine, underWine } from './wine.mjs';

const [TODAY, OLDER] = [22, 20];
/** These test what is done with warnings after they are collected, which does not depend on the platform. */
const ALIKE_EVERYWHERE = [
  'command/audit-signal',
  'run/{audit-views,hostile-input}',
  'run/gates/{baseline-moves,not-run,older-baselines,target-node,unused-marks,version-1,wildcards}',
  'run/gates/*.{property,unit}',
];
const TESTS = [
  'test/{command,run,run/gates,testing/adapters,windows}/*.test.ts',
  ...ALIKE_EVERYWHERE.flatMap((name) => ['--ignore', `test/${name}.test.ts`]),
  '--invert',
  '--grep',
  '^(mocha (1[01]|--parallel)|Vitest (vmT|t)hreads|Jest in band) ',
];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const args = process.argv.slice(2).filter((arg) => arg !== '--if-possible');
const reason = obstacle();
if (reason !== undefined) {
  console.log(`The tests under Wine did not run: ${reason}.`);
  process.exit(process.argv.includes('--if-possible') ? 0 : 1);
}

setUpWine([TODAY, OLDER]);
installDependencies();
for (const name of ['dist', 'src', 'test', 'scripts', 'docs', 'package.json', 'tsconfig.json', 'jest-preset.js']) {
  rmSync(join(DRIVE, 'tswarn', name), { recursive: true, force: true });
  cpSync(name, join(DRIVE, 'tswarn', name), { recursive: true });
}
const variables = { UNDER_WINE: '1', OLDER_NODE: `D:\\node${OLDER}\\node.exe`, npm_config_update_notifier: 'false' };
const files = args.some((arg) => arg.includes('.test.')) ? [] : TESTS;
const { status, output } = underWine('tswarn', TODAY, variables, 'node', 'scripts/test.mjs', ...files, ...args);
console.log(output);
process.exitCode = status ?? 1;

function installDependencies() {
  const folder = join(DRIVE, 'tswarn');
  const [lock, stamp] = [readFileSync('package-lock.json', 'utf8'), join(folder, 'installed.json')];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return;
  mkdirSync(folder, { recursive: true });
  for (const name of ['package.json', 'package-lock.json']) cpSync(name, join(folder, name));
  execSync('npm ci --os=win32 --cpu=x64 --ignore-scripts --no-bin-links --no-audit --no-fund', {
    cwd: folder,
    stdio: 'inherit',
  });
  writeFileSync(stamp, lock);
}
