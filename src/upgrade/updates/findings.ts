// What a run has found, by the direct dependency that leads to it.

import { dirname, resolve } from 'node:path';
import { deprecationOf, stopsWorkingBy } from '../../base/deprecations/look-up.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot, isInside, locatePackage } from '../../base/packages/paths.js';
import { memoize } from '../../base/runtime/memoize.js';
import { foldersUpward } from '../../base/runtime/root.js';
import { lineLabel } from '../../base/text/line.js';
import { isNodeCode } from '../../core/warning/kind.js';
import { type Entry, isNotice, type Report } from '../../run/report/entry.js';
import { firstLine } from '../../run/report/formats/headline.js';
import { isToolsOwnBusiness } from '../../run/report/formats/tool-lines.js';
import { visibleGroups } from '../../run/report/tally.js';
import type { Failure } from '../../run/report/upgrade-outcome.js';
import type { SeenFailure } from '../failures.js';
import { withoutKey } from '../failures.js';
import type { Observation } from '../observe.js';
import { type Installed, treeOf } from './dependency-tree.js';
import { suspectsOf } from './suspects.js';
import { workspacesOf } from './workspaces.js';

const MAX_LABEL_LENGTH = 80;

/** One dependency of one workspace. `id` is the same in the project and in a copy. */
export interface Direct {
  readonly id: string;
  readonly name: string;
  /** The workspace, from the top of the project. */
  readonly workspace: string;
}

export interface Finding {
  /** The same after an update, which may move it to another line or another package beneath that dependency. */
  readonly key: string;
  readonly label: string;
  readonly kind: 'failure' | 'removal' | 'warning';
  /** Absent for a failure in the project's own code. */
  readonly direct: Direct | undefined;
  /** The packages from that dependency down to the one with the finding. */
  readonly chain: readonly string[];
  /** The project's line, if the package only objects to how that line uses it. */
  readonly ownLine?: string | undefined;
  readonly failure?: Failure;
  /** For a failure that no package answers for: the dependencies whose update may still end it. */
  readonly suspects?: readonly Direct[] | undefined;
}

type Way = { readonly direct: Direct; readonly chain: readonly string[] };

/** The project, or a copy of it. */
export class Layout {
  readonly #trees = memoize((id) => {
    const [workspace = '', name = ''] = id.split('\0');
    return treeOf(name, resolve(this.top, workspace), this.top);
  });

  constructor(
    /** The folder of the lock file. */
    readonly top: string,
    /** The folder that the paths of a report start from. */
    readonly root: string,
    readonly cwd: string,
  ) {}

  treeOf({ id }: Direct): readonly Installed[] {
    return this.#trees(id);
  }

  /** The other dependencies of its workspace, as they are installed. */
  siblingsOf({ workspace, name: own }: Direct): Map<string, Installed> {
    const names = Object.keys(manifestIn(resolve(this.top, workspace))?.specifiers ?? {}).filter(
      (name) => name !== own,
    );
    const installed = names.flatMap((name) => treeOf(name, resolve(this.top, workspace), this.top, 1));
    return new Map(installed.map((each) => [each.name, each]));
  }

  /** The warnings in dependencies, of which those that stop working by the target are removals. */
  findingsIn({ entries }: Report, target: number): Finding[] {
    return visibleGroups(entries).flatMap((group) => {
      const isMerePrint = group.name.startsWith('Console') && isToolsOwnBusiness(group, target);
      const way = isNotice(group) || isMerePrint ? undefined : this.#wayTo(group);
      if (way === undefined) return [];
      const { code, stableMessage, message = '', blame, onLoad } = group;
      const isOwnFault = blame !== undefined && blame.package === undefined && !onLoad && !isNodeCode(code);
      const kind = stopsWorkingBy(code, target) ? 'removal' : 'warning';
      return {
        ...way,
        kind,
        key: `${way.direct.id}\0${code ?? stableMessage ?? message}`,
        label: labelOf(code, message),
        ownLine: isOwnFault ? lineLabel(blame) : undefined,
      };
    });
  }

  /** A failure that a removed API explains has the key of that removal. `run` is one in which the command got further. */
  findingOf(seen: SeenFailure, run: Observation): Finding {
    const failure = withoutKey(seen);
    const { direct, chain = [] } = this.#wayTo(failure) ?? {};
    const key =
      direct === undefined ? seen.key : `${direct.id}\0${failure.code ?? failure.message.replace(/[/\\]\S*/g, '')}`;
    const isUnexplained = direct === undefined && failure.code === undefined;
    const names = isUnexplained ? suspectsOf(failure, run, this.root) : [];
    const suspects = names.flatMap((name) => this.#wayTo({ ...failure, via: undefined, package: name })?.direct ?? []);
    return { key, kind: 'failure', label: labelOf(failure.code, failure.message), direct, chain, failure, suspects };
  }

  /** The package with the finding may also be one that objects to the project's line, or hands its value on to Node. */
  #wayTo(finding: Pick<Entry, 'blame' | 'caller' | 'via' | 'package'>): Way | undefined {
    const { blame, caller, via, package: raiser } = finding;
    const holder = blame?.package ?? raiser;
    if (holder === undefined) return undefined;
    const line = caller ?? (blame && !locatePackage(blame.filename) ? blame : undefined);
    const starts = [...(line ? [dirname(resolve(this.root, line.filename))] : []), this.cwd, this.root];
    const near = starts.flatMap((start) => foldersUpward(start)).filter((folder) => isInside(folder, this.top));
    return this.#wayFrom(near, holder, via) ?? this.#wayFrom(workspacesOf(this.top), holder, via);
  }

  #wayFrom(folders: readonly string[], holder: string, via: readonly string[] | undefined): Way | undefined {
    const directs = [...new Set(folders)].flatMap((folder) => {
      const workspace = fromRoot(folder, this.top);
      const names = Object.keys(manifestIn(folder)?.specifiers ?? {});
      return names.map((name) => ({ id: `${workspace}\0${name}`, name, workspace }));
    });
    const named = directs.find(({ name }) => name === (via?.[0] ?? holder));
    if (named !== undefined) return { direct: named, chain: via ?? [holder] };
    const ways = directs.flatMap((direct) => {
      const chain = this.treeOf(direct).find(({ name }) => name === holder)?.chain;
      return chain === undefined ? [] : { direct, chain };
    });
    return ways.sort((a, b) => a.chain.length - b.chain.length)[0];
  }
}

function labelOf(code: string | undefined, message: string): string {
  const api = deprecationOf(code)?.api;
  const text = firstLine(message);
  return api === undefined
    ? `"${text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH)}…` : text}"`
    : `${api} [${code}]`;
}
