import type { ChildProcess, IOType } from 'node:child_process';

/** The way from a command to one of this process's own outputs, on which its bytes can be read. */
export interface Channel {
  /** What to give the command, in `stdio`. */
  readonly writeEnd: IOType | number;
  readonly identity: string;
  start(child: ChildProcess | undefined, onBytes: (bytes: Buffer) => void): void;
  /** It resolves when all has been read, and rejects if some was lost. */
  finish(): Promise<void>;
}
