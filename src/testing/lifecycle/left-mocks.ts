import { inForce } from '../../core/decide/in-force.js';
import { mocksOnConsole } from '../../core/hooks/console-methods.js';
import { notice } from '../../core/sources/notice.js';

/** The mocks that each came during a test, and were still there at its end. */
const suspects = new WeakMap<object, () => string>();
let hasTold = false;

/**
 * Call it as a test begins, and call what it returns as the test ends. A runner may restore mocks just before the
 * next test, so a mock counts as left behind only once it has outlasted that one too.
 */
export function watchForLeftMock(title: () => string): (() => void) | undefined {
  if (inForce.console === undefined || hasTold) return undefined;
  const before = mocksOnConsole(inForce.console?.methods ?? []);
  return () => {
    for (const mock of mocksOnConsole(inForce.console?.methods ?? [])) {
      const culprit = suspects.get(Object(mock));
      if (culprit !== undefined && !hasTold) {
        hasTold = true;
        notice(
          `"${culprit()}" left a mock on console behind, which hides the calls of later tests. Restore it when the test ends.`,
        );
      } else if (!before.includes(mock)) suspects.set(Object(mock), title);
    }
  };
}
