/** Escapes text for use in a regular expression, including `/`. */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** Quotes an argument for the user's shell, if it needs quoting. */
export function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replaceAll('"', '\\"')}"` : posixQuote(word);
}

export function posixQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
