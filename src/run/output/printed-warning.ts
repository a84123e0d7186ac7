/** A warning as a process has printed it. Only its first line can be told from the output around it. */
export interface PrintedWarning {
  /** depd prints none. */
  readonly pid: number | undefined;
  readonly name: string;
  readonly code: string | undefined;
  readonly message: string;
}

/** See `onWarning` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/warning.js */
const BY_NODE = /\(node:(\d+)\) (?:\[([^\]]{1,200})\] )?(?:([^\s:][^:]{0,200}): (.*)|(\w+)$)/;
const BY_DEPD = /\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT \S+ deprecated (.*)/;

/** A task runner may have put a name in front, and a progress bar its dots. */
export function parsePrintedWarning(line: string): PrintedWarning | undefined {
  const [, pid, code, name, message = '', bareName] = (line.includes('(node:') && BY_NODE.exec(line)) || [];
  if (pid !== undefined) return { pid: Number(pid), name: (name ?? bareName) as string, code, message };
  const text = line.includes(' GMT ') ? BY_DEPD.exec(line)?.[1] : undefined;
  if (text === undefined) return undefined;
  const place = /:\d+:\d+$/.test(text) ? text.lastIndexOf(' at ') : -1;
  return {
    pid: undefined,
    name: 'DeprecationWarning',
    code: undefined,
    message: place < 0 ? text : text.slice(0, place),
  };
}
