import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { assertOutcome, NODE, Project } from '../support/project';

const FILES = {
  'package.json': { workspaces: ['api'], dependencies: { lib: '^1.0.0' } },
  'package-lock.json': {},
  'api/package.json': { name: 'api' },
  'lib/package.json': { name: 'lib' },
  '.gitignore': 'node_modules',
};

function committed(files = {}) {
  const project = new Project({ ...FILES, ...files });
  const commit = 'git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm first';
  execSync(`git init -q && git add . && ${commit}`, { cwd: project.root, stdio: 'pipe' });
  return project;
}

async function assertRefused(project, flags, pattern) {
  const result = await project.tswarn(['upgrade', '--node', NODE, ...flags, '--', NODE, '-p', '"has run"']);
  assertOutcome(result, 2, pattern);
  assert.equal(result.stdout, '');
}

describe('--apply does not start', () => {
  it('outside a repository', () => assertRefused(new Project(FILES), ['--apply'], /Commit/));

  it("on a change to a workspace's manifest", () =>
    assertRefused(committed().write({ 'api/package.json': {} }), ['--apply'], /api\/package\.json as committed/));

  it('on a lock file that git ignores', () =>
    assertRefused(committed({ '.gitignore': ['node_modules', '*-lock.json'] }), ['--apply'], /package-lock\.json/));

  it('where an install would replace a link', () => {
    const project = committed();
    symlinkSync(project.path('lib'), project.path('node_modules/lib'), 'junction');
    return assertRefused(project, ['--apply'], /lib is linked/);
  });
});

describe('--time-limit', () => {
  it('needs a search', () => assertRefused(new Project(), ['--time-limit', '5'], /Add --try-updates/));

  it('needs a number of minutes', () =>
    assertRefused(new Project(), ['--try-updates', '--time-limit', '5m'], /bad value for --time-limit: "5m"/));
});
