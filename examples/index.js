// `npm run example`: one app with four real warnings, seen five ways.
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');

const APP = 'examples/app/server.js';
const PRELOADED = ['--import', './register', APP];

step('What is there to fix?', { args: ['dist/cli.js', 'audit', '--', 'node', APP], exitCode: 0 });
step('Whose line is it?', { args: ['dist/cli.js', 'run', '--', 'node', APP], exitCode: 0 });
step('Silence two packages, and show the rest with their lines', {
  env: { TSWARN_FILTERS: 'ignore:::express,ignore:::fastify', TSWARN_FORMAT: 'pretty' },
  args: PRELOADED,
  exitCode: 0,
});
step('Fail on one of them', { env: { TSWARN_FILTERS: 'ignore,error::DEP0005' }, args: PRELOADED, exitCode: 1 });
step('Assert them in code', { args: ['examples/assertions.js'], exitCode: 0 });

function step(title, { env = {}, args, exitCode }) {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value} `);
  console.log(`\n# ${title}\n$ ${variables.join('')}node ${args.join(' ')}`);
  const options = { cwd: join(__dirname, '..'), env: { ...process.env, ...env }, stdio: 'inherit' };
  if (spawnSync(process.execPath, args, options).status !== exitCode) process.exit(1);
}
