// Builds unless dist/ is newer than all that it is made from.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const within = (folder) => [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))];
const inputs = [...within('src'), ...within('scripts'), 'register.ts', 'package-lock.json', 'tsconfig.json'];
// The build writes this file last.
const builtAt = changedAt('dist/vitest-older-setup.mts');
if (inputs.some((path) => changedAt(path) >= builtAt)) await import('./build.mjs');
