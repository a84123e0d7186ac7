import assert from 'node:assert/strict';
import { ZERO } from '../support/gate';
import { assertCode, assertOutcome, IS_WINDOWS, NODE, NODE_MAJOR, Project } from '../support/project';

const FLAG = NODE_MAJOR < 22 ? '--experimental-permission' : '--permission';
const ORDER = "Promise.resolve().then(() => console.log('promise')); process.nextTick(() => console.log('tick'));";

(IS_WINDOWS ? describe.skip : describe)('the flag of the permission model', () => {
  const inShell = (line, flags = ZERO) =>
    new Project({ 'app.js': ORDER, 'start.sh': `# Not ${FLAG}.\nnode app.js` }).run(flags, ['sh', '-c', line]);

  for (const line of [
    'node app.js --permission-mode=ask',
    `"${NODE}" app.js --permission-mode=ask`,
    `node app.js ${FLAG}`,
    `node --title=x app.js ${FLAG}`,
    `node --title x app.js ${FLAG}`,
    `node --no-addons -- app.js ${FLAG}`,
    `echo ${FLAG} > /dev/null; node app.js`,
    'sh start.sh',
  ]) {
    it(`changes neither the loading nor the verdict of: ${line}`, async () => {
      const result = await inShell(line);
      assertCode(result, 0);
      assert.equal(result.stdout, 'tick\npromise\n');
    });
  }

  const SANDBOXED = `node --no-warnings ${FLAG} --allow-fs-read="$PWD" app.js`;

  for (const line of [SANDBOXED, `${SANDBOXED} 'a "quoted" word'`, `NODE_OPTIONS=${FLAG} node --no-warnings -e 0`]) {
    it(`makes the run incomplete in: ${line}`, async () => {
      const result = await inShell(`${line} && node -e 0`, []);
      assertOutcome(result, 0, /ran under the permission model/);
      assert.doesNotMatch(result.stderr, /found no warnings/);
    });
  }

  it('fails no gate for a Node that may read and write everywhere', async () =>
    assertCode(
      await inShell(`${SANDBOXED.replace('"$PWD"', '"*" --allow-fs-write="*"')}`, [...ZERO, '-W', 'ignore']),
      0,
    ));

  it('fails none for one that is left out', async () =>
    assertCode(await inShell(`TSWARN_DISABLE=1 ${SANDBOXED} && node -e 0`), 0));

  it('does not crash a Node that is started by its path', async () =>
    assert.match((await inShell(SANDBOXED.replace('node', `"${NODE}"`), [])).stdout, /tick/));
});
