// The text that version 1 baselines know a warning by. It must never change.
import { pathToFileURL } from 'node:url';

const ABSOLUTE_PATH = /(?<=^|[\s'"`(=[])(?:file:\/\/\/?|[A-Za-z]:[\\/]|\/(?=[^\s/'"`]+\/))[^\s'"`)\],]+/g;
const POSITION = /(\.[cm]?[jt]sx?|\.json):\d+(?::\d+)?/g;
const RUNTIME_ID = /(\b(?:pid|descriptor|rejection id|fd)[:= ] ?|\(node:)\d+\b/gi;

/** Node's timer warnings start with the delay, which is often computed from the time of day. */
const TIMER_DELAY = /^\S+(?= does not fit into a 32-bit| is a negative number)/;

/**
 * Paths under the root become relative
 * and others `<path>`; line numbers go; process, descriptor and rejection ids become `<id>`.
 */
export function version1Text(root: string, pid: number): (message: string) => string {
  const prefixes = [`${pathToFileURL(root).href}/`, `${root}/`, `${root}\\`].filter(() => root.length > 3);
  // A small number is more likely a count than this process's id.
  const ownId = pid >= 100 ? new RegExp(`\\b${pid}\\b`, 'g') : undefined;
  return (message) => {
    let text = message;
    if (/[\\/]/.test(text)) {
      for (const prefix of prefixes) text = text.replaceAll(prefix, './');
      text = text.replace(ABSOLUTE_PATH, '<path>').replace(/\.\/\S+/g, (path) => path.replaceAll('\\', '/'));
    }
    text = text.replace(POSITION, '$1').replace(RUNTIME_ID, '$1<id>').replace(TIMER_DELAY, '<delay>');
    return ownId === undefined ? text : text.replace(ownId, '<id>');
  };
}
