import assert from 'node:assert/strict';
import { installed, nodeBinary } from '../support/installs';
import { lineOf, Project } from '../support/project';

const PACKAGES = [
  'pg@8.23.1',
  'pg-connection-string@2.14.1',
  'bluebird@3.7.2',
  'sinon@16.1.3',
  'execa@5.1.1',
  'vinyl@2.2.1',
];

describe('the notice of a real package', () => {
  for (const [name, call, emittingPackage, blamed, via] of [
    [
      'pg',
      "new it.Client({ connectionString: 'postgres://me@127.0.0.1/shop?sslmode=require' })",
      'pg-connection-string',
      'app.js',
    ],
    ['bluebird', 'it.resolve().then(() => { it.resolve().then(Date); }).then(Date)', 'bluebird', 'app.js'],
    [
      'sinon',
      'const box = Object.assign(it.createSandbox(), { leakThreshold: 1 }); box.stub(); box.stub()',
      'sinon',
      'app.js',
    ],
    ['execa', "it.sync('echo', ['hello'], { shell: true })", 'execa', 'app.js'],
    [
      'vinyl',
      "new it({ path: __filename, stat: require('fs').statSync('.') }).clone()",
      'clone-stats',
      'clone-stats',
      ['vinyl', 'clone-stats'],
    ],
  ]) {
    it(`through ${name} is raised by ${emittingPackage} and blamed on ${blamed}`, async () => {
      const files = {
        'package.json': { dependencies: { [name]: '*' } },
        'app.js': [`const it = require('${name}');`, call],
      };
      const project = new Project(files, { parent: installed(...PACKAGES) });
      await project.run(['--report', 'r.json'], [nodeBinary('24.24.0'), 'app.js'], {
        env: { NODE_ENV: 'development' },
      });
      const [entry] = project.json('r.json').warnings;
      assert.deepEqual(entry.package, emittingPackage);
      assert.deepEqual(entry.blame.package ?? entry.blame.filename, blamed);
      assert.equal(lineOf(entry.caller), 'app.js:2');
      assert.deepEqual(entry.via, via);
    });
  }
});
