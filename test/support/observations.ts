// Generated runs of a command, for the functions that decide what tswarn may claim.
import fc from 'fast-check';
import { ErrorReader } from '../../src/upgrade/error-reader';
import { Transcript } from '../../src/upgrade/transcript';

export const TARGET_NODE = { major: 26, version: '26.1.0', path: '/node' };
export const CURRENT = '20.1.0';
const CHECK = { program: 'yarn', setting: 'engines.node', field: 'engines' };

/** `ranOn` lists the Node of each program. `crash` is the line of this file at which the first of them dies. */
export function observation({ ranOn, code = 0, crash = undefined, isRefused = false, isIncomplete = false }) {
  const text = crash && ranOn.length > 0 ? `Error: at line ${crash}\n    at ${__filename}:${crash}:1` : undefined;
  const reader = new ErrorReader();
  if (text) reader.readCrash(text);
  const programs = ranOn.map((version, index) => ({
    ...{ version, cwd: __dirname, script: __filename, isLauncher: false },
    ...(text && index === 0 ? { exitCode: 1, crash: text } : { exitCode: 0 }),
  }));
  return {
    ...{ root: __dirname, code, hasStarted: true, hasTimedOut: false, milliseconds: 1 },
    report: { entries: [], incomplete: isIncomplete ? ['Records were lost.'] : [] },
    processes: [{ version: TARGET_NODE.version, cwd: __dirname, script: '/yarn.js', isLauncher: true }, ...programs],
    versions: [...new Set(ranOn)],
    errors: reader.end(),
    transcript: new Transcript(),
    failedEngineCheck: isRefused && code !== 0 ? CHECK : undefined,
  };
}

const rarely = fc.constantFrom(false, false, false, false, false, true);
const runs = (ranOn, isRefused) =>
  fc
    .record({ ranOn, isRefused, code: fc.constantFrom(0, 1), crash: fc.constantFrom(0, 0, 1, 2), isIncomplete: rarely })
    .map(observation);

const { version } = TARGET_NODE;
export const runsOnCurrent = runs(fc.constant([CURRENT]), fc.constant(false));
export const runsOnTarget = runs(
  fc.constantFrom([version], [version], [version], [version, CURRENT], [CURRENT], []),
  rarely,
);
export const crashOf = (run) => run.processes.find(({ crash }) => crash)?.crash.split('\n')[0];
