import { StringDecoder } from 'node:string_decoder';
import { stripVTControlCharacters } from 'node:util';

/** Of a longer line only the end is kept, which is where a warning lands after output without a line break. */
const MAX_LINE_LENGTH = 2 ** 16;

/** Turns a command's output into lines without colour codes, in bounded memory. */
export class LineReader {
  readonly #decoder = new StringDecoder();
  #rest = '';

  constructor(readonly onLine: (line: string) => void) {}

  push(bytes: Buffer): void {
    const lines = (this.#rest + this.#decoder.write(bytes)).split('\n');
    this.#rest = (lines.pop() as string).slice(-MAX_LINE_LENGTH);
    for (const line of lines) this.#emit(line);
  }

  end(): void {
    if (this.#rest !== '') this.#emit(this.#rest);
    this.#rest = '';
  }

  #emit(line: string): void {
    const plain = line.includes('\x1b') ? stripVTControlCharacters(line) : line;
    this.onLine(plain.endsWith('\r') ? plain.slice(0, -1) : plain);
  }
}
