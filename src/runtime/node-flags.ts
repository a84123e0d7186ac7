let words: string[] | undefined;

/** Every value that Node was given for any of these flags, in `NODE_OPTIONS` and then on the command line. */
export function nodeFlagValues(...flags: string[]): string[] {
  const all = nodeWords();
  return all.flatMap((word, index) => {
    const [flag, value = all[index + 1]] = splitFlag(word);
    return flags.includes(flag) && value !== undefined ? [value] : [];
  });
}

export function hasNodeFlag(flag: string): boolean {
  return nodeWords().some((word) => splitFlag(word)[0] === flag);
}

export function wantsPendingDeprecations(): boolean {
  return hasNodeFlag('--pending-deprecation') || process.env.NODE_PENDING_DEPRECATION === '1';
}

function nodeWords(): string[] {
  words ??= [...splitNodeOptions(process.env.NODE_OPTIONS ?? ''), ...process.execArgv];
  return words;
}

/** Node splits on spaces. Double quotes group, and inside them a backslash escapes. */
function splitNodeOptions(text: string): string[] {
  if (!text.includes('"')) return text.split(' ').filter(Boolean);
  return (text.match(/(?:[^ "]|"(?:\\.|[^"\\])*")+/g) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/g, (_, inner: string) => inner.replace(/\\(.)/g, '$1')),
  );
}

function splitFlag(word: string): [flag: string, value?: string] {
  const equals = word.indexOf('=');
  const flag = (equals < 0 ? word : word.slice(0, equals)).replaceAll('_', '-');
  return equals < 0 ? [flag] : [flag, word.slice(equals + 1)];
}
