import { errorCode } from './real-fs.js';

const { kill } = process;

export function isRunning(pid: number): boolean {
  try {
    return kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}
