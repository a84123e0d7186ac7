/** A word as the user would have to type it. */
export function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replaceAll('"', '\\"')}"` : posixQuote(word);
}

export function posixQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
