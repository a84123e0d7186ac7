import { printable } from './printable.js';

const MIN_WIDTH = 40;

/** Returns the terminal's width. Without a terminal it is unlimited, so that lines in a log stay searchable. */
export function terminalWidth(descriptor: 1 | 2): number {
  const isTerminal = process.getBuiltinModule('node:tty').isatty(descriptor);
  const columns =
    (isTerminal && (descriptor === 1 ? process.stdout : process.stderr).columns) || Number(process.env.COLUMNS);
  return columns > 0 ? Math.max(MIN_WIDTH, columns) : Infinity;
}

/** A piece of a line, with the colour that it is to get. */
export type Piece = readonly [text: string | false | undefined, paint?: (text: string) => string];

/** Joins the pieces with spaces and wraps them at `width`. Rows after the first are indented by `hang` more columns. */
export function wrap(pieces: readonly Piece[], indent: number, hang: number, width: number): string[] {
  const rows: string[][] = [[]];
  let used = indent - 1;
  for (const [text, paint = String] of pieces) {
    let words: string[] = [];
    const endPiece = (): unknown => words.length > 0 && rows.at(-1)?.push(paint(printable(words.join(' '))));
    for (const word of text ? text.split(' ') : []) {
      const length = printable(word).length;
      if (used + 1 + length > width && used > indent + hang) {
        endPiece();
        rows.push([]);
        words = [];
        used = indent + hang - 1;
      }
      words.push(word);
      used += 1 + length;
    }
    endPiece();
  }
  return rows.map((row, index) => ' '.repeat(index === 0 ? indent : indent + hang) + row.join(' '));
}

/** Printable text, cut to fit. */
export function fit(text: string, width: number): string {
  const line = printable(text.replaceAll('\t', ' '));
  return line.length <= width ? line : `${line.slice(0, Math.max(0, width - 1))}…`;
}
