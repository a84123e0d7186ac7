import { delimiter, dirname } from 'node:path';
import { nodeBinary } from './installs';
import { CLI, NODE, NODE_MAJOR } from './project';

export const TARGET = 26;

/** The variables under which `node` is Node 20. */
export function onCurrentNode() {
  const TODAY = NODE_MAJOR === 20 ? NODE : nodeBinary(20);
  return { TODAY, PATH: `${dirname(TODAY)}${delimiter}${process.env.PATH}`, npm_config_update_notifier: 'false' };
}

export function startUpgrade(project, command = ['node', 'app.js'], flags = [], env = {}) {
  const args = [CLI, 'upgrade', '--node', nodeBinary(TARGET), '--report', 'r.json', ...flags, '--', ...command];
  return project.start(NODE, args, { env: { ...onCurrentNode(), ...env } });
}

/** What the command printed, with the report's `upgrade` spread into it. */
export async function upgrade(project, ...rest) {
  const result = await startUpgrade(project, ...rest).ended;
  return { ...result, ...(project.has('r.json') && project.json('r.json').upgrade) };
}
