import type { Launch } from '../../core/hooks/spawning.js';

export function isNode(file: string): boolean {
  return file === process.execPath || /(^|[\\/])node(\.exe)?$/i.test(file);
}

/**
 * The arguments that Node may read as its own flags: those before the script. A word that follows a flag could be that
 * flag's value, so the list errs on the long side. Nothing that is decided from it may harm a program if it does.
 */
export function leadingFlags({ args }: Pick<Launch, 'args'>): readonly string[] {
  const end = args.findIndex(
    (word, index) => word === '--' || word === '-' || !(word.startsWith('-') || /^-[^=]+$/.test(args[index - 1] ?? '')),
  );
  return end < 0 ? args : args.slice(0, end);
}
