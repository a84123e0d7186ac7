import { stopsWorkingBy } from '../../../base/deprecations/look-up.js';
import { isNodeCode } from '../../../core/warning/kind.js';
import type { Entry } from '../entry.js';
import { COMMAND } from './short-texts.js';

/**
 * Whether it is a line of the package manager, or of a tool, that the project can do nothing about. It is not if it stops
 * working, or if the tool speaks to its user of a deprecation or of a command to type. No gate goes by this.
 */
export function isToolsOwnBusiness({ ofTool, blame, code, message = '' }: Entry, target: number): boolean {
  if (!ofTool || (blame !== undefined && blame.package === undefined) || stopsWorkingBy(code, target)) return false;
  return isNodeCode(code) || !(/deprecat/i.test(message.split('\n', 1)[0] ?? '') || COMMAND.test(message));
}
