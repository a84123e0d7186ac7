import type { RunTerms } from '../../settings/inherited.js';
import type { Note } from '../run-results.js';

/** A process or a thread in a run, as what it starts needs to know it. */
export interface Parent {
  /** The innermost run that its children can join. */
  readonly terms: RunTerms | undefined;
  /** Whether it owns a run that has no folder, which no child can join. */
  readonly isAlone: boolean;
  tell(note: Note): void;
}
