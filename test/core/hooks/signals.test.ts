import assert from 'node:assert/strict';
import { IS_WINDOWS, NODE, Project, summaryOf, WARN } from '../../support/project';

const DRAIN = "() => setTimeout(() => { console.log('drained'); process.exit(0); }, 20)";

(IS_WINDOWS ? describe.skip : describe)('a signal under the preload with a summary', () => {
  for (const [title, handler, ending] of [
    ['a handler from prependOnceListener', `process.prependOnceListener('SIGTERM', ${DRAIN});`, [0, null, 'drained\n']],
    [
      'a handler that counts its company',
      "process.on('SIGTERM', () => { console.log(String(process.listenerCount('SIGTERM'))); process.exit(); });",
      [0, null, '1\n'],
    ],
    [
      'a handler that raises it again',
      "process.once('SIGTERM', () => { process.kill(process.pid, 'SIGTERM'); console.log('lived'); });",
      [null, 'SIGTERM', ''],
    ],
    [
      'signal-exit',
      "require('signal-exit').onExit(() => { require('fs').writeSync(1, 'tidied'); });",
      [null, 'SIGTERM', 'tidied'],
    ],
    ['a handler that was removed', "process.on('SIGTERM', Date).off('SIGTERM', Date);", [null, 'SIGTERM', '']],
  ]) {
    it(`ends the program as ever with ${title}, and loses no warning`, async () => {
      const project = new Project({
        'app.js': [WARN, handler, "console.error('ready'); setTimeout(() => {}, 60_000);"],
      });
      const { child, ended, waitFor } = project.start(NODE, ['--require', 'tswarn/register', 'app.js'], {
        env: { TSWARN_SUMMARY: '1' },
      });
      await waitFor(/ready/);
      child.kill('SIGTERM');
      const result = await ended;
      const [code, signal, stdout] = ending;
      assert.deepEqual({ code: result.code, signal: result.signal, stdout: result.stdout }, { code, signal, stdout });
      assert.match(summaryOf(result), /old call/);
    });
  }
});
