/** Text of bounded length that is still as distinct as the original. */
export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${Buffer.from(text.slice(0, limit)).toString()}… (${text.length - limit} more characters, ${digest(text)})`;
}

/** Text to keep for long: clipped, and a copy, since in V8 a piece of a string keeps the whole of it alive. */
export function detachString(text: string, limit = Infinity): string {
  return ` ${clip(text, limit)}`.slice(1);
}

/** A short fingerprint in letters alone, so that nobody takes it for a line number or a commit. */
export function digest(text: string): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256').update(text).digest();
  return String.fromCharCode(...hash.subarray(0, 10).map((byte) => 97 + (byte % 26)));
}
