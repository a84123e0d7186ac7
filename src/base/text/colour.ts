type Paint = (text: string) => string;

export type Palette = Record<'bold' | 'dim' | 'red' | 'yellow' | 'cyan', Paint>;

/**
 * The colours that suit a file descriptor. It reads the variables itself, because Node's own check emits a
 * warning when both are set. As in Node, `FORCE_COLOR` beats `NO_COLOR`.
 */
export function paletteFor(descriptor: 1 | 2): Palette {
  const { FORCE_COLOR, NO_COLOR, NODE_DISABLE_COLORS, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return palette(FORCE_COLOR !== '0' && FORCE_COLOR !== 'false');
  if (NO_COLOR || NODE_DISABLE_COLORS || TERM === 'dumb') return palette(false);
  return palette(process.getBuiltinModule('node:tty').isatty(descriptor));
}

function palette(enabled: boolean): Palette {
  const paint = (on: number, off: number): Paint => (enabled ? (text) => `\x1b[${on}m${text}\x1b[${off}m` : String);
  return { bold: paint(1, 22), dim: paint(2, 22), red: paint(31, 39), yellow: paint(33, 39), cyan: paint(36, 39) };
}

export const PLAIN: Palette = palette(false);

/** The three forms of ECMA-48: a command such as a hyperlink, a control sequence such as a colour, and a short escape. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const ESCAPE_SEQUENCE = /\x1b(?:\][^\x07\x1b]*(?:\x07|\x1b\\)|\[[0-?]*[ -/]*[@-~]|[ -/]*[0-~])/g;

/** Removes a terminal's escape sequences. Node's `stripVTControlCharacters` takes quadratic time on some text. */
export function withoutColour(text: string): string {
  return text.includes('\x1b') ? text.replace(ESCAPE_SEQUENCE, '') : text;
}
