// From the end of a search to what the user is told.
import type { Update } from '../../run/report/upgrade-outcome.js';
import type { Candidate } from './candidate.js';
import type { Direct, Finding } from './findings.js';
import type { Step } from './plan.js';
import type { Conclusion, State } from './search.js';

/** What only the project and its package manager know. */
export interface Teller {
  versionOf(direct: Direct): string;
  /** How the user makes a step, after these others. */
  describe(step: Step, earlier: readonly Step[]): Pick<Update, 'command' | 'edit'>;
}

/** Those that fix something come first, in the order of their commands. A suspect that did not help is left out. */
export function updatesOf({ candidates, fixes, state, stopped }: Conclusion, teller: Teller): Update[] {
  const fixOf = ({ direct }: Candidate): Step | undefined => fixes.find((step) => step.direct.id === direct.id);
  const rank = (candidate: Candidate): number => fixes.indexOf(fixOf(candidate) as Step) + 1 || fixes.length + 1;
  const told = candidates.filter((candidate) => candidate.findings.length > 0 || fixOf(candidate) !== undefined);

  return told
    .sort((a, b) => rank(a) - rank(b))
    .map((candidate): Update => {
      const { direct, findings, plan, miss, alternative } = candidate;
      const fix = fixOf(candidate);
      const from = teller.versionOf(direct);
      const ownLines = [...new Set(findings.flatMap(({ ownLine }) => ownLine ?? []))];
      const untried = {
        package: direct.name,
        from,
        to: from,
        changed: [],
        gone: [],
        stay: labelsOf(findings),
        ownLines: ownLines.length > 0 ? ownLines : undefined,
      };
      const earlier = fixes.slice(0, fix ? fixes.indexOf(fix) : undefined);
      if (fix !== undefined) {
        const override = alternative && teller.describe(alternative, earlier).command;
        return {
          ...untried,
          ...teller.describe(fix, earlier),
          ...effectOf(candidate, fix, state),
          result: 'fixes',
          override,
        };
      }

      const { deprecated, passedOver, overridden, overriddenIn } = plan ?? {};
      const tried = miss && { ...teller.describe(miss.step, earlier), ...effectOf(candidate, miss.step, miss.state) };
      const update = { ...untried, ...tried, deprecated, passedOver, overridden, overriddenIn };
      return { ...update, ...resultOfMiss(candidate, update.scriptsNotRun, stopped) };
    });
}

function resultOfMiss(
  candidate: Candidate,
  scriptsNotRun: readonly string[] | undefined,
  stopped: string | undefined,
): Pick<Update, 'result' | 'reason'> {
  const { plan, miss, refusal, step, isOpen } = candidate;
  const isCutShort =
    stopped !== undefined && refusal === undefined && (plan === undefined || step !== undefined || !isOpen);
  if (isCutShort) return { result: 'not-tried', reason: stopped };
  if (miss?.broken !== undefined && scriptsNotRun !== undefined) {
    const scripts = `the install script of ${scriptsNotRun.join(' and ')}`;
    return {
      result: 'not-tried',
      reason: `tswarn does not run ${scripts}, and without that the command fails: ${miss.broken.label}`,
    };
  }
  if (miss?.broken !== undefined && candidate.isEndedIn(miss.state))
    return { result: 'fixes-but-fails', reason: miss.broken.label };
  if (refusal !== undefined) return { result: 'not-tried', reason: refusal };
  return { result: plan?.isNewest ? 'newest' : 'no-effect' };
}

function effectOf(
  candidate: Candidate,
  step: Step,
  state: State,
): Partial<Update> & Pick<Update, 'changed' | 'gone' | 'stay'> {
  const { direct, findings, credits } = candidate;
  const changes = state.changes?.get(step) ?? [];
  const own = changes.find((change) => change.package === direct.name);
  const staying = candidate.stayingIn(state);
  const scripts = changes.flatMap((change) => (change.hasInstallScript ? change.package : []));
  return {
    ...(own?.to && { to: own.to }),
    changed: changes.filter((change) => change !== own).map(({ hasInstallScript, ...change }) => change),
    gone: labelsOf([...findings.filter((finding) => !staying.includes(finding)), ...credits]),
    stay: labelsOf(staying),
    scriptsNotRun: scripts.length > 0 ? scripts : undefined,
  };
}

function labelsOf(findings: readonly Finding[]): string[] {
  return [...new Set(findings.map(({ label }) => label))];
}
