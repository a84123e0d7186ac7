/** Shortens text to `limit`, and appends a hash so that different texts stay different. */
export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${Buffer.from(text.slice(0, limit)).toString()}… (${text.length - limit} more characters, ${digest(text)})`;
}

/** Returns a clipped copy for long-term storage. In V8, a slice of a string would keep the whole string in memory. */
export function detachString(text: string, limit = Infinity): string {
  return ` ${clip(text, limit)}`.slice(1);
}

/** Returns a short hash made of letters only, so that it cannot be mistaken for a line number or a commit. */
export function digest(text: string): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256').update(text).digest();
  return String.fromCharCode(...hash.subarray(0, 10).map((byte) => 97 + (byte % 26)));
}
