/**
 * For each letter, those that commonly follow it in a word: the pairs that occur in nine or more of the words in the type
 * declarations of Node and webpack, and `my` and `zy`.
 */
const FOLLOWERS = [
  ...'abcdfgiklmnprstuvwxy acdeiklmorstuy acdehiklopqrstuy abcdefgilnoprstuvy abcdefghijklmnopqrstuvwxy'.split(' '),
  ...'aefilorstuy aeghilmnorsu aeilmorstuy abcdefgklmnopqrstvxz eosu aeilnst abcdefiklopstuvy abdeilmopstuy'.split(' '),
  ...'abcdefghijklmnoprstuvwy abcdefgiklmnoprstuvwx acdehiloprstuy u abcdefgiklmnoprstuvwy acdefhiklmnoprstuvwy'.split(
    ' ',
  ),
  ...'acdefghilmnoprstuwy abcdefgilmnoprst aeio aehilnors aceipt ceilmnopst aeioy'.split(' '),
];

const PIECE = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;

/**
 * Scores how much a token looks like a random id rather than a name, by counting single letters, digits in the middle,
 * and letter pairs that words do not have. `toString` scores 0.5 and `BK3b2jBa` 5. A single plain word scores 0.
 */
export function randomness(token: string): number {
  if (/^[A-Z]?[a-z_-]*$/.test(token)) return 0;
  const pieces = token.match(PIECE) ?? [];
  return pieces.reduce((sum, piece, index) => sum + randomnessOfPiece(piece, index === pieces.length - 1), 0);
}

function randomnessOfPiece(piece: string, isLast: boolean): number {
  if (/\d/.test(piece)) return isLast ? 0.5 : 1;
  if (piece.length === 1) return 1;
  const word = piece.toLowerCase();
  const oddPairs = [...word].filter(
    (letter, at) => at > 0 && !FOLLOWERS[word.charCodeAt(at - 1) - 97]?.includes(letter),
  );
  // An upper-case piece is probably an abbreviation, so unusual pairs count half.
  if (piece === piece.toUpperCase()) return 0.5 + oddPairs.length / 2;
  return oddPairs.length + (/[aeiouy]/.test(word) ? 0 : 0.5) + (word.length === 2 ? 0.5 : 0);
}
