// Most processes in a run never warn and start nothing. Such a process only checks in, and loads the core on first need.

import { shared } from '../base/runtime/shared-state.js';
import type { Undo } from '../core/hooks/patch.js';
import type { DescendantPlanner } from './children/hook-descendants.js';
import type { NotesFile } from './spool/notes-file.js';

/** What a member did before it had a core, for that core to take over. Both are always of one version. */
export interface EarlyMember {
  /** The notes files that it has checked in with, by the folder of their run. */
  readonly files: ReadonlyMap<string, NotesFile>;
  readonly hasStderrOfRun: boolean;
  /** Takes away its hooks on launches. The core clears this as it takes them over. */
  unhook: Undo | undefined;
  /** What those hooks ask, once there is a core. */
  planner?: DescendantPlanner;
}

export function earlyMember(): EarlyMember | undefined {
  return shared.earlyMember as EarlyMember | undefined;
}
