import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { delimiter, dirname, join } from 'node:path';
import { nodeBinary } from '../support/installs';
import { assertShows, read, transcriptsOf, typeIn } from '../support/pages';
import { CLEAN_ENV, copyTree, installTswarn, Project, REPOSITORY } from '../support/project';
import { onCurrentNode } from '../support/upgrade';

/** Node's own versions, and the newest release of a package, change with time. */
const withoutNewVersions = (text) => text.replace(/(Node|on|to) (\d+)\.\d+\.\d+/g, '$1 $2');

describe("the README's commands", () => {
  it('print what it shows, on the old application', async () => {
    const project = new Project({}, { bare: true });
    copyTree(join(REPOSITORY, 'examples/old-app'), project.root);
    execSync('npm ci --no-audit --no-fund --ignore-scripts', { cwd: project.root, env: CLEAN_ENV, stdio: 'pipe' });
    installTswarn(project.path('node_modules/tswarn'));
    const { TODAY, ...today } = onCurrentNode();
    const env = { ...today, PATH: `${today.PATH}${delimiter}${dirname(nodeBinary(26))}`, COLUMNS: '100' };

    const codes = [];
    for (const { command, shown } of transcriptsOf('README.md')[0].steps) {
      const line = shown.includes('1 new warning') ? '\n  new Buffer(8);' : '';
      project.write({ 'server.js': read('examples/old-app/server.js').replace('req.url, true);', `$&${line}`) });
      const { code, all } = await typeIn(project, command, TODAY, env);
      assertShows({ all: withoutNewVersions(all) }, withoutNewVersions(shown));
      codes.push(code);
    }
    assert.deepEqual(codes, [0, 1, 1]);
  });
});
