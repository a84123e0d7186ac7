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
 * How unlike a name a token is, as a count of what names seldom have: lone letters, digits in the middle, and letters
 * that no word has in a row. `toString` has 0.5 and `BK3b2jBa` has 5. A plain word is never random, whatever its letters.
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
  // Capitals are most likely an abbreviation, where any letters may meet.
  if (piece === piece.toUpperCase()) return 0.5 + oddPairs.length / 2;
  return oddPairs.length + (/[aeiouy]/.test(word) ? 0 : 0.5) + (word.length === 2 ? 0.5 : 0);
}
