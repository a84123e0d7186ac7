// Converts the result of a search into the list of updates that the report shows.
import type { Update } from '../../run/report/upgrade-outcome.js';
import type { Candidate } from './candidate.js';
import type { DirectDependency, Finding } from './findings.js';
import type { Step } from './plan.js';
import type { Conclusion, TrialState } from './search.js';

/** What the advice needs to know about the project and its package manager. */
export interface ProjectFacts {
  versionOf(direct: DirectDependency): string;
  /** Returns the command or edit with which the user makes a step, after the `earlier` ones. */
  describe(step: Step, earlier: readonly Step[]): Pick<Update, 'command' | 'edit'>;
  patchFilesOf(packages: readonly string[]): string[];
}

/**
 * Returns the updates, with the fixes first, in the order of their commands. A dependency that was only suspected and
 * did not help is left out, unless the search stopped before finishing it.
 */
export function updatesOf({ candidates, fixes, state, stopped }: Conclusion, project: ProjectFacts): Update[] {
  const fixOf = ({ direct }: Candidate): Step | undefined => fixes.find((step) => step.direct.id === direct.id);
  const rank = (candidate: Candidate): number => fixes.indexOf(fixOf(candidate) as Step) + 1 || fixes.length + 1;
  const isCutShort = ({ plan, step, whyNotTried }: Candidate): boolean =>
    stopped !== undefined && whyNotTried === undefined && (plan === undefined || step !== undefined);
  const listed = candidates.filter((each) => each.findings.length > 0 || fixOf(each) !== undefined || isCutShort(each));

  return listed
    .sort((a, b) => rank(a) - rank(b))
    .map((candidate): Update => {
      const { direct, findings, plan, miss, alternative } = candidate;
      const fix = fixOf(candidate);
      const from = project.versionOf(direct);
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
        const override = alternative && project.describe(alternative, earlier).command;
        return {
          ...untried,
          ...project.describe(fix, earlier),
          ...effectOf(candidate, fix, state),
          result: 'fixes',
          override,
        };
      }

      const { deprecated, passedOver, overridden, overriddenIn } = plan ?? {};
      if (stopped !== undefined && candidate.lastFix !== undefined) {
        const { command, edit } = project.describe(candidate.lastFix, earlier);
        const reason = `${stopped} This update fixed its findings in a trial with other updates, but was not confirmed on its own: ${command ?? edit}`;
        return { ...untried, result: 'not-tried', reason };
      }
      const holding = project.patchFilesOf(overridden ?? []);
      const tried = miss && { ...project.describe(miss.step, earlier), ...effectOf(candidate, miss.step, miss.state) };
      const stalePatches = tried?.stalePatches ?? (holding.length > 0 ? holding : undefined);
      const update = {
        ...untried,
        ...tried,
        deprecated,
        passedOver,
        overridden,
        overriddenIn,
        stalePatches,
        log: miss?.state.log,
      };
      if (isCutShort(candidate)) return { ...update, result: 'not-tried', reason: stopped };
      return { ...update, ...resultOfMiss(candidate, update.scriptsNotRun) };
    });
}

function resultOfMiss(
  candidate: Candidate,
  scriptsNotRun: readonly string[] | undefined,
): Pick<Update, 'result' | 'reason'> {
  const { plan, miss, whyNotTried } = candidate;
  if (miss?.broken !== undefined && scriptsNotRun !== undefined) {
    const scripts = `the install script of ${scriptsNotRun.join(' and ')}`;
    return {
      result: 'not-tried',
      reason: `tswarn does not run ${scripts}, and without that the command fails: ${miss.broken.label}`,
    };
  }
  if (miss?.broken !== undefined && candidate.isFixedIn(miss.state))
    return { result: 'fixes-but-fails', reason: miss.broken.label };
  if (whyNotTried !== undefined) return { result: 'not-tried', reason: whyNotTried };
  return { result: plan?.isNewest ? 'newest' : 'no-effect' };
}

function effectOf(
  candidate: Candidate,
  step: Step,
  state: TrialState,
): Partial<Update> & Pick<Update, 'changed' | 'gone' | 'stay'> {
  const { direct, findings, fixedOnSuspicion } = candidate;
  const changes = state.changes?.get(step) ?? [];
  const own = changes.find((change) => change.package === direct.name);
  const patches = state.stalePatches?.get(step) ?? [];
  const staying = candidate.stayingIn(state);
  const scripts = changes.flatMap((change) => (change.hasInstallScript ? change.package : []));
  return {
    ...(own?.to && { to: own.to }),
    changed: changes.filter((change) => change !== own).map(({ hasInstallScript, ...change }) => change),
    gone: labelsOf([...findings.filter((finding) => !staying.includes(finding)), ...fixedOnSuspicion]),
    stay: labelsOf(staying),
    scriptsNotRun: scripts.length > 0 ? scripts : undefined,
    stalePatches: patches.length > 0 ? patches : undefined,
  };
}

function labelsOf(findings: readonly Finding[]): string[] {
  return [...new Set(findings.map(({ label }) => label))];
}
